"""The report's section on the cost: its keys in report.json and its summary."""

from typing import Any

from cq_reflector.reporting.entries import Entry
from cq_reflector.reporting.subject import Subject


def study_cost(subject: Subject) -> object:
    """Give what `ENTRIES` read from."""
    return None


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's lines of the printed summary, as a label and a text, from the content of report.json."""
    return []


ENTRIES: tuple[Entry, ...] = ()
