"""The groups of files that `--only` chooses from. design.toml, profile.csv and bom.csv are always written."""

from collections.abc import Iterable

from cq_reflector.design.schema import choose

DESIGN_FILE = "design.toml"
OUTPUTS = {
    "step": ("step/",),
    "stl": ("stl/",),
    "drawings": ("drawings/",),
    "flat": ("flat/", "forming/"),
    "report": ("report.", "flux.csv"),
}
"""How the names of each group's files start."""


def chosen_outputs(only: str | Iterable[str] | None) -> list[str]:
    if only is None:
        return list(OUTPUTS)
    names = only.strip(", ").split(",") if isinstance(only, str) else only
    return [choose("only", name, list(OUTPUTS)) for name in names]
