"""How a section of the report declares its keys. report.json and its manual are both made from these declarations."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

Getter = Callable[[Any], Any]


@dataclass(frozen=True)
class Entry:
    """One key of report.json. `get` takes its value from the object that the enclosing group stands for."""

    name: str
    doc: str
    get: Getter
    members: tuple["Entry", ...] = ()
    is_list: bool = False


def entry(name: str, doc: str, get: Getter) -> Entry:
    """Declare a key that holds a plain value: a number, a text, None, or a list of these."""
    return Entry(name, doc, get)


def group(name: str, doc: str, *members: Entry, of: Getter = lambda source: source) -> Entry:
    """Declare a key that holds other keys. They read from what `of` gives. If that is None, the key is null."""
    return Entry(name, doc, of, members)


def listing(name: str, doc: str, *members: Entry, of: Getter) -> Entry:
    """Declare a key that holds a list, with one set of `members` for each item that `of` gives."""
    return Entry(name, doc, of, members, is_list=True)


def taken_from(of: Getter, *members: Entry) -> tuple[Entry, ...]:
    """Give the same keys, but reading from what `of` gives. This lets one group hold the keys of several objects."""

    def moved(member: Entry) -> Entry:
        return replace(member, get=lambda source: member.get(of(source)))

    return tuple(moved(member) for member in members)


def content_of(entries: Iterable[Entry], source: object) -> dict[str, Any]:
    """Give the keys and their values, ready to be written as JSON."""
    return {each.name: _value(each, each.get(source)) for each in entries}


def documented(entries: Iterable[Entry], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Give the full name and the description of every key. In a name, `[]` stands for each item of a list."""
    for each in entries:
        yield prefix + each.name, each.doc
        yield from documented(each.members, f"{prefix}{each.name}{'[]' if each.is_list else ''}.")


def _value(declared: Entry, found: Any) -> Any:
    if found is None or not declared.members:
        return found
    if declared.is_list:
        return [content_of(declared.members, item) for item in found]
    return content_of(declared.members, found)
