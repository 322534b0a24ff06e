"""How a layer declares a table of the design file: each key's default, meaning and limits, stated once."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from cq_reflector.solver.errors import DesignError

LONGEST_ADVICE = 8
"""A remedy spells out a list of no more numbers than this."""


class Suggested(float):
    """A number that the designer left open. It reads as the usual value, and the program may choose another."""


def key(default: Any, doc: str, limits: tuple[float, float] | None = None, unit: str = "") -> Any:
    """Declare a key. `doc` is its line in the manual; `limits` bound a number, or each number of a tuple.

    The manual names the `unit` after the first clause of `doc`.
    """
    meaning, semicolon, remark = doc.partition(";")
    doc = f"{meaning}, {unit}{semicolon}{remark}" if unit else doc
    return field(default=default, metadata={"doc": doc, "limits": limits, "unit": unit})


@dataclass(frozen=True, kw_only=True)
class Table:
    """A frozen table of keys, which refuses a number outside its limits. `table` is its name in the design file."""

    table: ClassVar[str]

    def is_open(self, name: str) -> bool:
        """Tell whether a key reads as a number although the designer left it open."""
        return isinstance(getattr(self, name), Suggested)

    def __post_init__(self) -> None:
        for item in fields(self):
            limits, value = item.metadata.get("limits"), getattr(self, item.name)
            if limits is None or value is None or self.is_open(item.name):
                continue
            low, high = limits
            for number in value if isinstance(value, tuple) else (value,):
                if not low <= number <= high:
                    remedy = _within(low, high, value if isinstance(value, tuple) else item.default)
                    raise DesignError(f"{self.table}.{item.name}", f"{number:.10g} is out of range", remedy)


def _within(low: float, high: float, example: object) -> str:
    """Return the advice for a value out of range. The `example` is the key's default, or the list that was given."""
    span = f"from {low:.10g} to {high:.10g}"
    if not isinstance(example, tuple):
        return f"Give a number {span}" + (f", such as {example:.10g}" if isinstance(example, int | float) else "")
    nearest = ", ".join(f"{min(high, max(low, number)):.10g}" for number in example)
    return f"Give [{nearest}], or other numbers {span}" if len(example) <= LONGEST_ADVICE else f"Give numbers {span}"
