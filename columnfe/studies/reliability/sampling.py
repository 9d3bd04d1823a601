"""Monte Carlo, and importance sampling about the design points."""

import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, logsumexp, ndtr, ndtri

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.results.reliability import SamplingResult
from columnfe.studies.reliability.form import DesignPoint
from columnfe.studies.reliability.library import openturns, seeded
from columnfe.studies.reliability.limit_states.base import LimitState
from columnfe.studies.reliability.study import Study

log = logging.getLogger(__name__)

_BLOCK = 100_000
_DEFAULT_SAMPLES = {"monte-carlo": (100_000, 1000), "importance-sampling": (10_000, 400)}  # cheap, costly
_NOTABLE_COV = 0.2
_MOST_IMPOSSIBLE = 0.1  # of the failure probability


class Estimate(NamedTuple):
    beta: float
    details: SamplingResult
    warnings: list[str]


class NoEstimate(AnalysisError):
    """Every sample fell on one side of the limit."""


def refuse_hopeless_default(study: Study, states: Sequence[LimitState], form_beta: float | None) -> None:
    """Rather than solve a thousand columns of which none is expected to fail."""
    settings, count = study.settings, _DEFAULT_SAMPLES["monte-carlo"][True]
    is_default = settings.method == "monte-carlo" and settings.samples is None
    if is_default and any(each.is_costly for each in states) and count * ndtr(-abs(form_beta or 0)) < 1:
        raise NoEstimate(
            f"FORM's beta of {form_beta:.2f} is out of the reach of {count:,} samples, the default here. "
            'Set reliability.samples, or use reliability.method = "importance-sampling".'
        )


def sample(study: Study, states: Sequence[LimitState], points: Sequence[DesignPoint]) -> Estimate:
    """With no `points`, this is plain Monte Carlo."""
    settings = study.settings
    count = settings.samples or _DEFAULT_SAMPLES[settings.method][any(each.is_costly for each in states)]
    # Where the medians fail, survival is the rare event, and that is what the weights can estimate.
    side = -1.0 if points and points[0].beta < 0 else 1.0
    unit = float(ndtr(-abs(points[0].beta))) if points else 1.0  # keeps the squares of tiny weights alive
    failures, impossible, sums = 0, 0, np.zeros(3)
    for start, places, weights in _draw(study, points if side > 0 else points[:1], count, unit):
        log.info("sampling, %d of %d done", start, count)
        values = study.points(places @ study.factor.T)
        margins = np.min([state.sample(values) for state in states], axis=0)
        fails, unknown = ~(margins >= 0), np.isnan(margins)
        rare = weights[fails == (side > 0)]
        failures, impossible = failures + int(fails.sum()), impossible + int(unknown.sum())
        sums += [rare.sum(), rare @ rare, weights[unknown].sum()]

    if failures in (0, count):
        raise _one_sided(failures, count, settings.confidence, bool(points))
    mean, tail = sums[0] / count, (1 - settings.confidence) / 2
    error = np.sqrt((sums[1] / count - mean**2) / (count - 1))
    if points:
        bounds = unit * (mean + np.array([1, -1]) * ndtri(tail) * error)
    else:  # Clopper and Pearson's interval holds however few the failures are
        bounds = betaincinv(
            [failures, failures + 1], [count - failures + 1, count - failures], [tail, 1 - tail]
        )
    if not 0 < bounds[0] < bounds[1] < 1:
        raise AnalysisError(
            f"{count:,} samples leave the failure probability open. Raise reliability.samples."
        )
    warnings = []
    if (scatter := error / min(mean, 1 / unit - mean)) > _NOTABLE_COV:
        warnings.append(f"The sampled probability has a CoV of {scatter:.2f}. Raise reliability.samples.")
    if impossible:
        share = unit * sums[2] / count / (unit * mean if side > 0 else 1 - unit * mean)
        message = (
            f"{impossible:,} samples were impossible columns. Counted as failures, they make up {share:.1%}"
        )
        if share > _MOST_IMPOSSIBLE:
            raise AnalysisError(f"{message} of the failure probability. Truncate the distributions.")
        warnings.append(f"{message} of the failure probability.")
    betas = sorted((-side * ndtri(bounds)).tolist())
    probabilities = bounds if side > 0 else 1 - bounds[::-1]
    details = SamplingResult(
        count, settings.seed, failures, settings.confidence, tuple(probabilities.tolist()), tuple(betas)
    )
    return Estimate(-side * float(ndtri(unit * mean)), details, warnings)


def _draw(
    study: Study, points: Sequence[DesignPoint], count: int, unit: float
) -> Iterator[tuple[int, Floats, Floats]]:
    """Blocks of places and their weights, from unit normals about the design points."""
    ot, size = openturns(), len(study.names)
    centres = np.array([each.place for each in points] or [np.zeros(size)])
    shares = ndtr(-np.linalg.norm(centres, axis=1))
    shares = np.maximum(shares / shares.max(), 1e-3)
    shares /= shares.sum()
    density = (
        ot.Mixture([ot.Normal(centre, [1.0] * size) for centre in centres], shares)
        if points
        else ot.Normal(size)
    )
    seeds = np.random.SeedSequence(study.settings.seed).generate_state(-(-count // _BLOCK))
    for start, seed in zip(range(0, count, _BLOCK), seeds.tolist(), strict=True):
        with seeded(seed):
            places = np.array(ot.MonteCarloExperiment(density, min(_BLOCK, count - start)).generate())
        exponents = places @ centres.T - (centres**2).sum(axis=1) / 2
        yield start, places, np.exp(-logsumexp(exponents, b=shares, axis=1) - np.log(unit))


def _one_sided(failures: int, count: int, confidence: float, is_weighted: bool) -> NoEstimate:
    outcome = f"{'all' if failures else 'none'} of the {count:,} samples failed"
    if is_weighted:
        return NoEstimate(
            f'{outcome}, though drawn about the design point. Use reliability.method = "monte-carlo".'
        )
    bound = -float(ndtri(1 - (1 - confidence) ** (1 / count)))
    return NoEstimate(
        f"{outcome}, which shows only that beta is {'below -' if failures else 'above '}{bound:.2f} (at "
        f"{100 * confidence:g} % confidence). Raise reliability.samples, or use reliability.method = "
        '"importance-sampling".'
    )
