"""How long the commands take, as multiples of T, the time of `python -c "import cadquery"` in the same run.

    python benchmarks/speed.py [--rounds 5]

The commands take turns, and each figure is a median of wall times. The exit status is 1 if a limit is missed.
"""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

COMMAND = str(Path(sysconfig.get_path("scripts")) / "cq-reflector")
BASELINE, MAKE = "import cadquery", "build, as `make` does"
BUILDS = {
    MAKE: [COMMAND, "build", "--preset", "tailored", "-o", "tailored"],
    "build, kitchen": [COMMAND, "build", "--preset", "kitchen", "-o", "kitchen"],
}
COMMANDS = {
    BASELINE: [sys.executable, "-c", BASELINE],
    "--help": [COMMAND, "--help"],
    **BUILDS,
    "check, analytic": [COMMAND, "check"],
    "check, kitchen": [COMMAND, "check", "--preset", "kitchen"],
    "check, kitchen as saved": [COMMAND, "check", "kitchen/design.toml"],
}
NEW_REFLECTOR, NEW_TRACE = "a new reflector", "a new trace"
LIMITS = {
    "--help": 0.15,
    "check, analytic": 1.2,
    "check, kitchen": 4,
    "check, kitchen as saved": 1.5,
    MAKE: 7,
    "build, kitchen": 9,
    NEW_REFLECTOR: 0.03,
    NEW_TRACE: 0.05,
}
SAMPLED = {f"{count} sampled grills": count for count in (200, 2000)}
MEMORY_LIMIT = 1.5
"""The most that all processes of a build may take together, GB."""
CACHES = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME")
TRACE_RAYS, TRACE_NOISE = 600_000, 0.005
ROWS = (2, 3, 4, 6)
"""The numbers of lamps in a row. Each lamp gets the same width of product."""
WIDTH_PER_LAMP = 350 / 3
HOLES = {f"export with {count} cutouts": count for count in (100, 200)}


def start(arguments: list[str], folder: str) -> subprocess.Popen[bytes]:
    """Start a command. The caches of numba, matplotlib and ezdxf are in `folder`, so the first run there is cold."""
    environment = os.environ | {name: str(Path(folder) / name) for name in CACHES}
    # pip compiles CadQuery's modules as it installs them. Those of a checkout are compiled by the first run.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    quiet = subprocess.DEVNULL
    return subprocess.Popen(arguments, cwd=folder, env=environment, stdout=quiet, stderr=quiet)


def finish(process: subprocess.Popen[bytes]) -> None:
    if process.wait():
        raise SystemExit(f"This command failed: {process.args!r}")


def seconds_of(work: Callable[[], object]) -> float:
    begun = time.perf_counter()
    work()
    return time.perf_counter() - begun


def peak_memory(arguments: list[str], folder: str) -> float:
    """Return the most that the command and its helpers take together, in GB. On Linux, shared pages count once."""
    process, peak = start(arguments, folder), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            first = psutil.Process(process.pid)
            uses = [each.memory_full_info() for each in (first, *first.children(recursive=True))]
            peak = max(peak, sum(getattr(use, "pss", use.rss) for use in uses))
        time.sleep(0.05)
    return peak / 1e9


def in_this_process(rounds: int) -> dict[str, list[float]]:
    """Time the calls of a running program. Every design is a new one, so that no cache answers."""
    import cq_reflector as cqr
    from cq_reflector.cache.use import running_for
    from cq_reflector.solver.use.running import USUAL

    warnings.simplefilter("ignore", cqr.DesignWarning)
    widths = iter(80 + 0.01 * step for step in range(2000))
    noises: list[float] = []

    def reflector() -> None:
        cqr.make_reflector(cqr.Design(product={"width": next(widths)}))

    def trace() -> None:
        noises.append(cqr.trace(cqr.Design(product={"width": next(widths)}, tracing={"rays": TRACE_RAYS})).noise)

    def row(count: int) -> None:
        width = count * WIDTH_PER_LAMP + next(widths) - 80
        cqr.trace(cqr.Design.preset("salamander").replace(product={"width": width}, lamp={"count": count}))

    def pierced(count: int) -> None:
        places = [(10 * (each % 20) - 95, 10 * (each // 20) - 45, -130) for each in range(count)]
        cutouts = [{"part": "drip-tray", "at": at, "diameter": 4} for at in places]
        with tempfile.TemporaryDirectory() as folder:
            cqr.export(cqr.Design(product={"width": next(widths)}, cutouts=cutouts), folder)

    reflector()
    trace()
    times = {NEW_REFLECTOR: [seconds_of(reflector) for _ in range(6 * rounds)]}
    times[NEW_TRACE] = [seconds_of(trace) for _ in range(6 * rounds)]
    if max(noises) > TRACE_NOISE:
        raise SystemExit(f"{TRACE_RAYS} rays leave a noise of {max(noises):.2%}, so the trace is timed too kindly.")
    running = running_for(cqr.Design(), cqr.solve())
    for name, count in [*SAMPLED.items()] * rounds:
        effort = replace(USUAL, samples=count, retraced=USUAL.retraced * count // USUAL.samples)
        times.setdefault(name, []).append(seconds_of(lambda effort=effort: running.figures(effort, 1)))
    for count in ROWS * rounds:
        times.setdefault(row_name(count), []).append(seconds_of(lambda count=count: row(count)))
    for name, count in [*HOLES.items()] * rounds:
        times.setdefault(name, []).append(seconds_of(lambda count=count: pierced(count)))
    return times


def row_name(count: int) -> str:
    return f"tailor and trace {count} lamps"


def measure(rounds: int) -> tuple[dict[str, list[float]], dict[str, float]]:
    """Return the wall times of everything, and the peak memory of the builds."""
    times: dict[str, list[float]] = {name: [] for name in COMMANDS}
    with tempfile.TemporaryDirectory() as folder:
        cold = seconds_of(lambda: finish(start(BUILDS[MAKE], folder)))
        for _ in range(rounds):
            for name, arguments in COMMANDS.items():
                times[name].append(seconds_of(lambda arguments=arguments: finish(start(arguments, folder))))
        memory = {name: peak_memory(arguments, folder) for name, arguments in BUILDS.items()}
    return times | {"the first build, with empty caches": [cold]} | in_this_process(rounds), memory


def print_table(times: dict[str, list[float]], memory: dict[str, float]) -> bool:
    """Print the results, and return whether every limit is met."""
    ratios = {name: statistics.median(runs) / statistics.median(times[BASELINE]) for name, runs in times.items()}
    limits = LIMITS | {row_name(count): ratios[row_name(ROWS[0])] * count / ROWS[0] for count in ROWS[1:]}
    for counts in (SAMPLED, HOLES):
        few, many = counts
        limits[many] = ratios[few] * counts[many] / counts[few]
    met = {name: ratios[name] <= limit and memory.get(name, 0) <= MEMORY_LIMIT for name, limit in limits.items()}
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| what | s | range, s | in T | limit, T | memory, GB | met |\n" + "|---" * 7 + "|")
    for name, runs in times.items():
        cells = [
            name,
            f"{statistics.median(runs):.3g}",
            f"{min(runs):.3g} to {max(runs):.3g}" if len(runs) > 1 else "",
            f"{ratios[name]:.3g}",
            f"{limits[name]:.3g}" if name in limits else "",
            f"{memory[name]:.2f}" if name in memory else "",
            "" if name not in limits else "yes" if met[name] else "NO",
        ]
        print(f"| {' | '.join(cells)} |")
    return all(met.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=5, help="how often each command runs")
    sys.exit(0 if print_table(*measure(parser.parse_args().rounds)) else 1)
