"""Says in a few words how a part or an assembly differs from the one that was released."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cq_reflector.geometry.model.part import Text
from cq_reflector.geometry.release.facts import AssemblyFacts, Facts, PartFacts, PartShape, StatedSize, Values

MOST_NAMED = 3
"""A sentence names no more parts than this, and no more sizes get a sentence each."""


@dataclass(frozen=True)
class PartChanges:
    """The names of the parts that have `changed`, that are `added` and that are `removed`."""

    changed: list[str]
    added: list[str]
    removed: list[str]

    @classmethod
    def between(cls, old: Mapping[str, object], new: Mapping[str, object]) -> "PartChanges":
        """Compare whatever the two mappings hold for each name."""
        return cls(
            [name for name in new if name in old and old[name] != new[name]],
            [name for name in new if name not in old],
            [name for name in old if name not in new],
        )


def differences(old: Facts, new: Facts, titles: Mapping[str, str]) -> list[Text]:
    """Return a sentence for each difference. `titles` holds what to call each part of an assembly, by its name."""
    found: list[Text] = []
    if isinstance(old, PartFacts) and isinstance(new, PartFacts):
        found += _of_part(old, new)
    elif isinstance(old, AssemblyFacts) and isinstance(new, AssemblyFacts):
        found += [*of_members(old, new, titles), *_of_assembly(old, new)]
    named = [text.values for text in found]
    found += [text for text in _of_sizes(old.sizes, new.sizes) if not text.values or text.values not in named]
    zones = [(before[0], now[0]) for before, now in zip(old.zones, new.zones, strict=False) if before[0] != now[0]]
    found += [Text("Tolerance zone {old} is now {new}.", _numbers(before, now)) for before, now in zones]
    if old.notes != new.notes or (old.zones != new.zones and not zones):
        found.append(Text("Notes or signs changed."))
    return found or ([Text("Dimensions changed.")] if old != new else [])


def of_members(old: AssemblyFacts, new: AssemblyFacts, titles: Mapping[str, str]) -> list[Text]:
    """Return sentences that name the parts of an assembly that changed, came or went."""
    parts = PartChanges.between(*({name: facts.parts[name] for name in facts.items} for facts in (old, new)))

    def named(names: list[str]) -> dict[str, str]:
        listed = list(dict.fromkeys(titles[name] for name in names))
        return {"parts": ", ".join(listed[:MOST_NAMED]) + (f" (+{len(more)})" if (more := listed[MOST_NAMED:]) else "")}

    sentences = (
        Text("Changed: {parts}.", named(parts.changed)),
        Text("Added: {parts}.", named(parts.added)),
        Text("Removed: {parts}.", named(parts.removed)),
    )
    return [sentence for sentence in sentences if sentence.values["parts"]]


def _of_part(old: PartFacts, new: PartFacts) -> Iterator[Text]:
    if old.title != new.title:
        yield Text("Name changed.")
    if old.material != new.material:
        yield Text("Material {old} is now {new}.", {"old": old.material, "new": new.material})
    yield from _of_shape(old.shape, new.shape)


def _of_shape(old: PartShape, new: PartShape) -> Iterator[Text]:
    """Holes and bends are placed from the corner of the blank, so their places say nothing if its outline changed."""
    if old.thickness != new.thickness and old.thickness and new.thickness:
        yield Text("Thickness {old} is now {new}.", _numbers(old.thickness, new.thickness))
    if old.face != new.face:
        yield Text("Profile of the mirror face changed.")
    if old.solid != new.solid:
        yield Text("Shape changed.")
    elif old.outline != new.outline:
        yield Text("Blank changed.")
    else:
        yield from _of_holes(old.holes, new.holes)
        if old.bends != new.bends:
            yield Text("Bends changed.")


def _of_holes(old: Values, new: Values) -> Iterator[Text]:
    added, removed = list((Counter(new) - Counter(old)).elements()), list((Counter(old) - Counter(new)).elements())
    diameters = [hole[0] for hole in (*removed, *added) if isinstance(hole[0], float)]
    is_one_round_hole = len(diameters) == len(added) + len(removed) and max(len(added), len(removed)) == 1
    if is_one_round_hole and added and removed:
        sizes = _numbers(*diameters)
        yield Text("Hole Ø{old} moved." if sizes["old"] == sizes["new"] else "Hole Ø{old} is now Ø{new}.", sizes)
    elif is_one_round_hole:
        yield Text("Hole Ø{size} added." if added else "Hole Ø{size} removed.", {"size": _number(diameters[0])})
    elif added and removed:
        yield Text("Holes or cut-outs changed: {count}.", {"count": max(len(added), len(removed))})
    elif added or removed:
        count = {"count": len(added or removed)}
        yield Text("Holes or cut-outs added: {count}." if added else "Holes or cut-outs removed: {count}.", count)


def _of_assembly(old: AssemblyFacts, new: AssemblyFacts) -> Iterator[Text]:
    both = [name for name in new.items if name in old.items]
    if any(len(old.places[name]) != len(new.places[name]) for name in both):
        yield Text("Quantities changed.")
    elif any(old.places[name] != new.places[name] for name in both if old.parts[name] == new.parts[name]):
        yield Text("Parts moved.")
    if any(old.items[name] != new.items[name] for name in both):
        yield Text("Item numbers changed.")
    shown = [name for name in new.parts if name not in new.items]
    if any((old.parts.get(name), old.places.get(name)) != (new.parts[name], new.places[name]) for name in shown):
        yield Text("The product changed.")


def _of_sizes(old: Mapping[str, StatedSize], new: Mapping[str, StatedSize]) -> Iterator[Text]:
    pairs = [(old[name], new[name]) for name in new if name in old]
    values = dict.fromkeys((round(before.value, 2), round(now.value, 2)) for before, now in pairs)
    resized = [Text("Size {old} is now {new}.", _numbers(before, now)) for before, now in values if before != now]
    yield from resized[:MOST_NAMED]
    if resized[MOST_NAMED:]:
        yield Text("Further sizes changed.")
    limited = [now for before, now in pairs if before.value == now.value and before.limits != now.limits]
    if len(limited) > MOST_NAMED:
        yield Text("Limits of sizes changed.")
        return
    for size in limited:
        upper, lower = (f"{limit:+g}" if limit else "0" for limit in size.limits)
        stated = {"size": _number(size.value), "upper": upper, "lower": lower}
        yield Text("Limits of the size {size} are now {upper}/{lower}.", stated)


def _numbers(old: float, new: float) -> dict[str, str]:
    return {"old": _number(old), "new": _number(new)}


def _number(size: float) -> str:
    """Write a size with as many decimals as a drawing gives it."""
    return f"{round(size, 2):g}"
