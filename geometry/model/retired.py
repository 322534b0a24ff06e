"""Parts and sizes that an earlier release had. A saved design may name them, and is warned that they are ignored."""

PARTS = ("hinge-bar",)
SIZES = tuple(f"end-plate{side}.{size}" for side in ("", "-left", "-right") for size in ("gauge-hole", "lamp-hole"))


def is_retired(name: str) -> bool:
    """Return whether a part, or a size `PART.name`, is no longer made."""
    return name in SIZES or name.partition(".")[0] in PARTS
