"""A validation in the terminal and in Markdown."""

import re
import textwrap

from rich.console import Group, RenderableType
from rich.text import Text

from columnfe.formatting import printable
from columnfe.postprocess.tables.table import TableData
from columnfe.postprocess.tables.terminal import plain_table
from columnfe.validation.checks import Comparisons, Topic
from columnfe.validation.tables import chapters, summaries, topic_table, verdict

_PREAMBLE = (
    "`columnfe validate` recomputes everything on this page from data in the package, and writes the page, "
    "with a second copy in HTML that has plots. Do not edit it. "
    "To compare your own tests, see [Capacity](capacity.md#your-own-tests)."
)
_WIDTH = 110


def terminal_text(validation: Comparisons) -> RenderableType:
    """The summary comes last, where a terminal leaves it in view."""
    pieces: list[RenderableType] = []
    for chapter in chapters(validation):
        pieces += [Text(chapter.heading.upper(), style="bold"), Text(chapter.meaning), Text()]
        for topic in chapter.topics:
            heading = Text(printable(f"{topic.title}. Source: {topic.source}"), style="bold")
            pieces += [heading, _in_terminal(topic_table(topic), topic.note), Text()]
    summary = map(_in_terminal, summaries(validation))
    return Group(
        *pieces, Text("SUMMARY", style="bold"), *summary, Text(), Text(verdict(validation), style="bold")
    )


def markdown_text(validation: Comparisons) -> str:
    blocks = ["# Validation", textwrap.fill(_PREAMBLE, _WIDTH), _paragraph(verdict(validation))]
    blocks += map(_in_markdown, summaries(validation))
    for chapter in chapters(validation):
        blocks += [f"## {chapter.heading}", _paragraph(chapter.meaning), *map(topic_markdown, chapter.topics)]
    return "\n\n".join(blocks) + "\n"


def topic_markdown(topic: Topic) -> str:
    source = _paragraph(f"Source: {topic.source}. {topic.note}")
    return f"### {_escaped(topic.title)}\n\n{source}\n\n{_in_markdown(topic_table(topic))}"


def _in_terminal(table: TableData, note: str = "") -> RenderableType:
    return plain_table(
        table.headers, table.rows, *map(printable, filter(None, (*table.notes, note))), left=table.left
    )


def _in_markdown(table: TableData) -> str:
    rule = ["---" if index < table.left else "---:" for index in range(len(table.headers))]
    headers, *rows = ([_escaped(cell) for cell in row] for row in (table.headers, *table.rows))
    lines = "\n".join(f"| {' | '.join(row)} |" for row in (headers, rule, *rows))
    return "\n\n".join([lines, *map(_paragraph, table.notes)])


def _paragraph(text: str) -> str:
    return textwrap.fill(_escaped(text), _WIDTH, break_on_hyphens=False)


def _escaped(text: str) -> str:
    """An underscore inside a word is plain in Markdown."""
    return re.sub(r"[\\`*|<>\[\]&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(printable(text).split()))
