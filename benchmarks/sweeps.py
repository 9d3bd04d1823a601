"""The two sides of the sweep benchmarks that need a process of their own."""

import csv
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

SWEEP = Path(__file__).parent / "sweep.toml"


def write_decks(folder: Path) -> None:
    from benchmarks.calculix import write_deck
    from columnfe.studies.source import Source
    from columnfe.studies.sweeping.runs import plan_runs

    for index, run in enumerate(plan_runs(Source.of(SWEEP, None), None, None)[1]):
        (folder / str(index)).mkdir()
        write_deck(run.job.case, folder / str(index))


def run_decks(folder: Path) -> None:
    """Two at a time, each in a folder of its own, since CalculiX writes files of fixed names."""
    with ThreadPoolExecutor(2) as pool:
        list(
            pool.map(
                lambda job: subprocess.run(["ccx", "job"], cwd=job, check=True, capture_output=True),
                folder.iterdir(),
            )
        )


def compare(decks: Path, results: Path) -> None:
    """Print the largest relative differences in the shortening and in the critical loads."""
    from benchmarks.calculix import read_answers

    shortening = loads = 0.0
    for index, row in enumerate(csv.DictReader((results / "results.csv").read_text().splitlines())):
        theirs = read_answers(decks / str(index))
        shortening = max(shortening, abs(float(row["static.shortening"]) / theirs.shortening - 1))
        for mode, factor in enumerate(theirs.factors[:3]):
            loads = max(loads, abs(float(row[f"buckling.factors.{mode}"]) / factor - 1))
    print(json.dumps([shortening, loads]))


def watch_memory(folder: Path) -> None:
    """Run 1,200 variants, and print the peak megabytes of all processes in each quarter of the runs."""
    lengths = f"--set=sweep.column.length={list(range(3000, 4000, 100))}"
    command = [
        sys.executable,
        "-m",
        "columnfe",
        "sweep",
        str(SWEEP),
        lengths,
        "--no-figures",
        "--out",
        str(folder),
    ]
    sweep, peaks = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), [0.0] * 4
    while sweep.poll() is None:
        quarter = min(len(list(folder.glob("runs/*.json"))) // 300, 3)
        try:
            used = sum(each.memory_info().rss for each in (sweep, *sweep.children(recursive=True)))
        except psutil.Error:
            continue
        peaks[quarter] = max(peaks[quarter], used / 1e6)
        time.sleep(0.5)
    if sweep.returncode or len(list(folder.glob("runs/*.json"))) != 1200:
        raise SystemExit("the sweep failed")
    print(json.dumps(peaks))


if __name__ == "__main__":
    tasks = {task.__name__: task for task in (write_decks, run_decks, compare, watch_memory)}
    tasks[sys.argv[1]](*map(Path, sys.argv[2:]))
