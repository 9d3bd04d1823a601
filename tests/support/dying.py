"""A sweep's worker that dies without a word on one run, as when the system ends it."""

import os

from columnfe.studies.sweeping import worker

FATAL_LOAD = 13


def run_batch(batch):
    if any(job.case.load.axial == FATAL_LOAD for _, job in batch.jobs):
        os._exit(9)
    return worker.run_batch(batch)
