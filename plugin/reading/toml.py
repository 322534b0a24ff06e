"""Reads TOML, and what people type when they mean it: 22,5 or True, a choice without quotes, or a title."""

import difflib
import json
import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from cq_reflector.errors import warn
from cq_reflector.reading.text import read_text
from cq_reflector.solver.errors import DesignError

MAX_KEYS = 5000
LONGEST_TYPED_LINE = 1000
"""A longer line was not typed by hand, so it is left as it is."""
MOST_TITLE_LINES = 3
_LONGEST_NAME = 3
"""No key has more words than this."""
_LIKE_A_NAME = 0.75
"""This is the likeness, as difflib measures it, of a name of four letters with one of them wrong."""

_HOW_TO_WRITE = "Write [table] or key = value, with text in quotes. Put # before a title or a remark"
_COMMENT = re.compile(r"\s*(#|;|//)")
_ASSIGNMENT = re.compile(r"""\s*(?P<key>(?:[\w.-]|"[^"]*"|(?<=\w) (?=\w))+)\s*=\s*(?P<value>.*)""")
_QUOTED = re.compile(r"""["“„«'‘](?P<text>.*?)["”“»'’]\s*[;,]?\s*(#.*)?""")
_PATH_IN_QUOTES = re.compile(r'(?i)^(\s*(?:\w+\.)?(?:outline|template|logo|previous)\s*=\s*)"([^"\']*\\[^"\']*)"')


class Vocabulary(NamedTuple):
    """The names of a file's keys and tables, those that take a number, and the words that are values of keys."""

    names: set[str]
    of_numbers: set[str]
    values: set[str]


def read_toml(path: Path, vocabulary: Vocabulary) -> dict[str, Any]:
    """Return the file's tables. A title above the first key is skipped with a warning, if it cannot be a setting."""
    file = read_text(path)
    if sum("=" in line for line in file.lines) > MAX_KEYS:
        raise DesignError(str(path), "there are too many keys for a design file", f"Give at most {MAX_KEYS}")
    lines = [_PATH_IN_QUOTES.sub(_with_forward_slashes, line) for line in file.lines]
    for number, line in enumerate(lines, 1):
        value = assignment["value"].partition("#")[0].strip() if (assignment := _assignment(line)) else ""
        _refuse_mixed_commas(f"{path}, line {number}", value)
        if file.code_page and not value.isascii():
            warn([f"{path}, line {number}, is read as {file.code_page}: {value}. If that is wrong, save it as UTF-8."])
    try:
        return _loads(lines)
    except ValueError:
        titles = _title_lines(lines, vocabulary)
    try:
        tables = _loads(["" if index in titles else _repaired(line) for index, line in enumerate(lines)])
    except ValueError as error:
        raise _refusal(path, lines, str(error)) from None
    warn(
        f"{path}, line {index + 1}, is skipped as a title: {lines[index].strip()[:80]}. Put # before it to say so."
        for index in titles
    )
    return tables


def parse_value(name: str, text: str) -> Any:
    """Return a list, an inline table or a quoted string, or else the text itself, for its key to make sense of."""
    if not text.startswith(("[", "{", '"', "'")):
        return text
    _refuse_mixed_commas(name, text)
    try:
        return _loads([f"value = {_listed(text)}"])["value"]
    except ValueError:
        return text


def _loads(lines: list[str]) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines))
    except RecursionError:
        raise ValueError("Lists are nested too deeply") from None


def _assignment(line: str) -> re.Match[str] | None:
    return _ASSIGNMENT.match(line) if len(line) <= LONGEST_TYPED_LINE else None


def _with_forward_slashes(assignment: re.Match[str]) -> str:
    r"""In TOML the path "scans\top.csv" holds a tab. A path with \u escapes is left to TOML."""
    if re.search(r"\\u[0-9a-fA-F]{4}", assignment[2]):
        return assignment[0]
    return assignment[1] + '"' + re.sub(r"\\\\?", "/", assignment[2]) + '"'


def _refuse_mixed_commas(where: str, text: str) -> None:
    """Refuse [1, 1,2, 1], which is valid TOML but hardly what was meant."""
    is_flat_list = re.fullmatch(r"\[[\d\s,]*\]\s*", text)
    if is_flat_list and re.search(r"\d,\s+\d", text) and re.search(r"\d,\d", text):
        raise DesignError(
            where,
            f"in {text.strip()[:40]} a comma may be a decimal sign or a separator",
            "Write decimals with a point, and a space after each comma, as in [1, 1.2, 1]",
        )


def _title_lines(lines: list[str], vocabulary: Vocabulary) -> list[int]:
    """Return the indices of the lines above the first key or table that cannot be settings."""
    start = next((index for index, line in enumerate(lines) if re.match(r"\s*\[|[^#]*[^#=\s]\s*=", line)), 0)
    above = [index for index in range(start) if lines[index].strip() and not _COMMENT.match(lines[index])]
    return [index for index in above[:MOST_TITLE_LINES] if not _may_be_setting(lines[index], vocabulary)]


def _may_be_setting(line: str, vocabulary: Vocabulary) -> bool:
    """Tell whether a line starts like the name of a key or a table, or has a value where a setting would have one."""
    words = re.findall(r"[^\W_]+", line[:LONGEST_TYPED_LINE].lower())
    starts = ["_".join(words[:count]) for count in range(1, _LONGEST_NAME + 1)]
    ends = {"_".join(words[first:]) for first in range(_LONGEST_NAME + 1)}
    # A word that is only like a number's key needs a number after it: "Steak grill" does not set the steam.
    alike = vocabulary.names - vocabulary.of_numbers if len(words) > 1 else vocabulary.names
    return (
        not vocabulary.names.isdisjoint(starts)
        or any(difflib.get_close_matches(start[:100], alike, n=1, cutoff=_LIKE_A_NAME) for start in starts)
        or not ends.isdisjoint(vocabulary.values)
        or any(character.isdigit() for word in words[: _LONGEST_NAME + 1] for character in word)
        or bool(re.search(r"[\[\]{}]|=.*\w|^\s*\S+\s*[:\"'“]", line))
    )


def _repaired(line: str) -> str:
    assignment = _assignment(line)
    if assignment is None:
        return re.sub(r"[^\S\t ]", " ", re.sub(r"^\s*(;|//)", "#", line))
    key, value = assignment["key"], assignment["value"].strip()
    key = key if '"' in key else key.replace(" ", "_")
    if value.startswith(("[", "{", '"""', "'''")):
        return f"{key} = {_listed(value)}"
    try:
        _loads([f"value = {value}"])
    except ValueError:
        if quoted := _QUOTED.fullmatch(value):
            value = json.dumps(quoted["text"], ensure_ascii=False)
        elif bare := re.fullmatch(r"""([^"'#=][^=]*?)[;,]?(\s+#.*)?""", value):
            value = json.dumps(bare[1], ensure_ascii=False)
    return f"{key} = {value}"


def _listed(text: str) -> str:
    """Rewrite [1; 1,2; 1] as [1, 1.2, 1]."""
    numbers, mark, comment = text.partition("#")
    if '"' in numbers or "'" in numbers:
        return text
    numbers = re.sub(r"\s", " ", numbers).replace("−", "-").rstrip("; ")
    if ";" in numbers:
        numbers = re.sub(r"(?<=\d),(?=\d)", ".", numbers).replace(";", ",")
    return numbers + mark + comment


def _refusal(path: Path, lines: list[str], message: str) -> DesignError:
    cause, _, place = message.partition(" (at ")
    if "overwrite" in cause or "twice" in cause:
        cause, remedy = "this is given twice", "Keep one"
    else:
        cause, remedy = f"this is not TOML ({cause[:80].lower()})", _HOW_TO_WRITE
    if found := re.match(r"line (\d+)", place):
        return DesignError(
            f"{path}, line {found[1]}", f"{cause}: {lines[min(int(found[1]), len(lines)) - 1].strip()[:60]}", remedy
        )
    return DesignError(f"{path}, at its end", cause, remedy)
