"""What pyproject.toml ships. An editable install would hide a package or file that a wheel lacks."""

import ast
import sys
import tomllib
from collections import Counter
from fnmatch import fnmatch
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SETUP = PROJECT["tool"]["setuptools"]
FILES = [
    path
    for folder in SETUP["package-dir"].values()
    for path in (ROOT / folder).rglob("[!.]*")
    if path.is_file() and "__pycache__" not in path.parts
]


@cache
def nodes():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in FILES if path.suffix == ".py")
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.stmt)]


def imported():
    for node in nodes():
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]


def test_every_data_file_is_shipped():
    patterns = ["*.py", *SETUP["package-data"]["*"]]
    assert [path for path in FILES if not any(fnmatch(path.name, pattern) for pattern in patterns)] == []


def test_every_library_that_is_imported_is_a_dependency():
    names = {name.partition(".")[0] for name in imported()}
    # OCP is CadQuery's kernel, in the version that CadQuery chooses.
    libraries = names - set(sys.stdlib_module_names) - {"cq_reflector", "OCP"}
    distributions = packages_distributions()
    # A line that only bars one version is for a library that CadQuery imports.
    declared = {line.partition(">")[0] for line in PROJECT["project"]["dependencies"] if "!=" not in line}
    assert {distributions[name][0].lower() for name in libraries} == declared


def test_no_two_classes_share_a_name():
    names = Counter(node.name for node in nodes() if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
