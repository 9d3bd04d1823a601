"""A sweep's warnings, grouped where they differ only in their numbers."""

import re
from collections.abc import Sequence
from itertools import groupby

from columnfe.results.sweep import Row

_SENTENCE_BREAK = re.compile(r"(?<=\.) (?=[A-Z\d]|hex)")
_NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?(?:e[+-]\d+)?(?:, \d+)*)(?!\w)")  # or a list of modes
_MOST_SPANS = 20


def grouped_warnings(rows: Sequence[Row]) -> list[tuple[str, list[int]]]:
    """Each text with its runs, counted from 1. Sentences that concern the same runs stay together."""
    sentences: dict[tuple[str, ...], list[tuple[int, list[str]]]] = {}
    for run, row in enumerate(rows, start=1):
        for sentence in filter(None, _SENTENCE_BREAK.split(row.get("warnings", ""))):
            pieces = _NUMBER.split(sentence)
            sentences.setdefault(tuple(pieces[::2]), []).append((run, pieces[1::2]))
    by_runs: dict[tuple[int, ...], list[str]] = {}
    for words, found in sentences.items():
        numbers = [_spread(each) for each in zip(*(numbers for _, numbers in found), strict=True)]
        text = "".join(before + value for before, value in zip(words, [*numbers, ""], strict=True))
        by_runs.setdefault(tuple(dict.fromkeys(run for run, _ in found)), []).append(text)
    return [(" ".join(texts), list(runs)) for runs, texts in by_runs.items()]


def run_list(runs: Sequence[int]) -> str:
    """Ascending numbers, as in "1 to 3, 7"."""
    spans = [[run for _, run in span] for _, span in groupby(enumerate(runs), lambda pair: pair[1] - pair[0])]
    texts = [f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return ", ".join(texts[:_MOST_SPANS]) + " and more" * (len(texts) > _MOST_SPANS)


def _spread(texts: Sequence[str]) -> str:
    if len(set(texts)) == 1:
        return texts[0]
    values = [each for text in texts for each in text.split(", ")]
    return f"[{min(values, key=float)} to {max(values, key=float)}]"
