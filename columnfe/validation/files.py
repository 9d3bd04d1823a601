"""A validation's page with plots, and its Markdown and JSON files."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from columnfe.postprocess.report.charts import line_chart
from columnfe.postprocess.report.markup import Content, tag
from columnfe.postprocess.report.page import html_table, note, section, write_page
from columnfe.results.common import FORMAT
from columnfe.runtime.staging import check_folder, staged
from columnfe.validation.checks import Comparisons, Topic
from columnfe.validation.tables import chapters, summaries, topic_table, verdict
from columnfe.validation.text import markdown_text
from columnfe.version import __version__


def save_validation(validation: Comparisons, folder: Path) -> None:
    check_folder(folder)
    with staged(folder) as stage:
        (stage / "validation.json").write_text(json_text(validation) + "\n", encoding="utf-8")
        (stage / "validation.md").write_text(markdown_text(validation), encoding="utf-8")
        write_page(
            stage / "validation.html",
            "Validation",
            "Every value under 'ours' was computed when this page was written.",
            tag("p", verdict(validation), class_="verdict"),
            map(html_table, summaries(validation)),
            (
                section(each.kind, each.heading, note(each.meaning), map(_on_page, each.topics))
                for each in chapters(validation)
            ),
        )


def json_text(validation: Comparisons) -> str:
    summary = {
        "format": FORMAT,
        "version": __version__,
        "passed": validation.passed,
        "failures": validation.failures,
        "skipped": validation.skipped,
        "topics": [_plain(topic) for topic in validation.topics],
    }
    return json.dumps(summary, indent=2, allow_nan=False)


def _plain(topic: Topic) -> dict[str, Any]:
    return {
        **{key: getattr(topic, key) for key in ("kind", "title", "source", "note")},
        "statistics": [
            {"method": method, "count": len(own.ratios), "mean": own.mean, "scatter": own.scatter}
            for method, own in topic.by_method().items()
        ],
        "checks": [
            asdict(check) | {"ratio": check.ratio, "fails": bool(check.fails)} for check in topic.checks
        ],
    }


def _on_page(topic: Topic) -> Content:
    return [
        tag("h3", topic.title),
        tag("p", f"Source: {topic.source}. {topic.note}"),
        map(line_chart, topic.charts),
        html_table(topic_table(topic)),
    ]
