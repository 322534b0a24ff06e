"""How a layer declares a table of the design file: each key's default, meaning and limits, stated once."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from cq_reflector.solver.errors import DesignError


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
                    example = f", such as {item.default:.10g}" if isinstance(item.default, int | float) else ""
                    raise DesignError(
                        f"{self.table}.{item.name}",
                        f"{number:.10g} is out of range",
                        f"Give a number from {low:.10g} to {high:.10g}{example}",
                    )
