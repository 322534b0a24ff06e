"""The command line: its arguments and exit statuses. Each command imports its work only when it runs."""

import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from cq_reflector.cli.console import print_on_any_console
from cq_reflector.cli.held import HeldWarnings, held_warnings
from cq_reflector.design.presets import GRILLS, OPTIONS, STARTER_FILE, STARTER_PRESET, Preset
from cq_reflector.errors import MissingLibraryError
from cq_reflector.solver.errors import DesignError

FAILED, REFUSED = 1, 2

app = typer.Typer(
    help="Infrared mirrors that heat evenly: from a design file to STEP, STL and toleranced drawings.",
    epilog="Exit status 2 means bad input or an impossible design.",
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

DesignFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="DESIGN.toml", help="The design file. Without it, the default design is used.", show_default=False
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a key, as in product.width=90. You may repeat this option."
    ),
]
PresetName = Annotated[
    str | None,
    typer.Option("--preset", metavar="NAME", help="Use a preset in place of a design file. `init -h` lists them."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the summary.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cq-reflector {version('cq-reflector')}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_print_version)] = False,
) -> None:
    pass


@app.command()
def build(
    design: DesignFile = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FOLDER", help="The folder for the files.")] = Path("out"),
    settings: Settings = None,
    only: Annotated[
        str | None, typer.Option(metavar="LIST", help="Write only some of step,stl,drawings,flat,report.")
    ] = None,
    preset: PresetName = None,
) -> None:
    """Build the grill or the heater, and write its files."""
    from cq_reflector.cli import commands

    with _reporting() as held:
        commands.build(commands.load(design, settings, preset), out, only, held)


@app.command()
def check(
    design: DesignFile = None,
    settings: Settings = None,
    json: Json = False,
    preset: PresetName = None,
    mirror: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also trace your own mirror face, from DXF or CSV. The lamp is at its origin."
        ),
    ] = None,
) -> None:
    """Solve the mirror and trace its light, without building solids."""
    from cq_reflector.cli import commands

    with _reporting() as held:
        commands.check(commands.load(design, settings, preset), mirror, held, as_json=json)


@app.command()
def tolerance(design: DesignFile = None, settings: Settings = None, preset: PresetName = None) -> None:
    """Find the widest tolerances that keep the heat even."""
    from cq_reflector.cli import commands

    with _reporting():
        commands.tolerance(commands.load(design, settings, preset))


@app.command()
def inspect(
    points: Annotated[
        Path, typer.Argument(metavar="POINTS", help="A table, or a PLY or STL scan, of the mirror face, in mm.")
    ],
    design: DesignFile = None,
    settings: Settings = None,
    json: Json = False,
    preset: PresetName = None,
    probe: Annotated[
        float,
        typer.Option(
            metavar="DIAMETER",
            help="The diameter of the probe's ball in mm, if the points are its centres.",
            show_default=False,
        ),
    ] = 0.0,
    columns: Annotated[
        str | None, typer.Option(metavar="A,B[,C]", help="The columns that hold the measured coordinates.")
    ] = None,
    free: Annotated[
        bool, typer.Option("--free", help="The part is out of its slots: find its yield strength.")
    ] = False,
    table: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write each point's deviation.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.svg", help="Plot the deviations over the arc.")] = None,
) -> None:
    """Judge a made mirror from measured points.

    Exit status 1 means that it fails.
    """
    from cq_reflector.cli import commands, inspection

    options = {"probe": probe, "columns": columns, "free": free, "table": table, "plot": plot}
    with _reporting():
        passed = inspection.run(commands.load(design, settings, preset), points, as_json=json, **options)
    raise typer.Exit(0 if passed else FAILED)


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD.toml", help="The earlier design, or the folder of its build.")],
    new: Annotated[Path, typer.Argument(metavar="NEW.toml", help="The later design, or the folder of its build.")],
    json: Json = False,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw both profiles and both fluxes into this PNG, SVG or PDF file."),
    ] = None,
) -> None:
    """Show how two designs differ, and whether the mirrors, tools and gauges of the old one still serve."""
    from cq_reflector.cli import commands

    with _reporting():
        commands.compare(old, new, picture, as_json=json)


def _listed(heading: str, presets: dict[str, Preset]) -> str:
    return f"\b\n{heading}:\n" + "\n".join(f"  {name:<15}{preset.doc}" for name, preset in presets.items())


@app.command(epilog=f"{_listed('Presets of whole grills', GRILLS)}\n\n{_listed('Presets that show one key', OPTIONS)}")
def init(
    design: Annotated[Path, typer.Argument(metavar="DESIGN.toml", help="The file to write.")] = Path(STARTER_FILE),
    preset: Annotated[str, typer.Option(metavar="NAME", help="The design to start from.")] = STARTER_PRESET,
    every_key: Annotated[bool, typer.Option("--all", help="Write every key, and not only the main ones.")] = False,
) -> None:
    """Write a design file to start from, with its keys explained."""
    from cq_reflector.cli import commands

    with _reporting():
        commands.init(design, preset, every_key=every_key)


@contextmanager
def _reporting() -> Iterator[HeldWarnings]:
    """Print a design's warnings after the result, unless the command does, and a refusal as one plain message."""
    try:
        with held_warnings() as held:
            yield held
    except (DesignError, MissingLibraryError) as error:
        held.show()
        print(f"Error: {error}", file=sys.stderr)
        raise typer.Exit(REFUSED if isinstance(error, DesignError) else FAILED) from None
    held.show()


def main() -> None:
    print_on_any_console()
    # The matrices are small. Idle threads of the linear algebra library would only take cores from the tracer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Being terminated then clears up as Ctrl-C does.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    # Most objects live until the end, so looking for garbage often, and again on the way out, costs a tenth of a build.
    gc.set_threshold(200_000)
    try:
        app(prog_name="cq-reflector", windows_expand_args=False)
    finally:
        gc.freeze()
