"""The tracer's promises, and the faults that public tracers have had."""

import os
import re
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.solver.arrays import arc_lengths
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing import kernel
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Mirror, faceted_mirror, scene_of
from cq_reflector.solver.tracing.trace import trace
from support.cases import CASES, solved
from support.plain_tracer import plain_trace
from support.scenes import ceiling, endless, plane, scene, without_glass

FEW = Tracing(rays=200_000)


def row():
    return scene_of(solve_profile(Product(shape=Shape.FLAT, width=220), Lamp(count=2), Reflector()))


def pipe(corners, radii, reflectance):
    """A closed ring of flat facets around a thin, endless lamp."""
    angles = np.linspace(0, 2 * np.pi, corners + 1) + 0.1
    ring = np.resize(radii, corners)[np.arange(corners + 1) % corners, None] * np.c_[np.cos(angles), np.sin(angles)]
    ring[-1] = ring[0]
    mirror = faceted_mirror(solved("default"), solved("default").sheets[0], ring)
    mirror = replace(mirror, reflectance=np.full(2 * corners, reflectance), thickness=0.001)
    return endless(plane(200, 100, 200, filament_diameter=0.01, mirrors=(mirror,)))


@pytest.mark.parametrize(
    ("name", "changes", "grate"),
    [
        ("axial-underside", {"lamp_offset": (0.5, -0.5), "coil_offset": (0.4, 0.3)}, True),
        ("side-access", {"product": replace(solved("default").product, length=60)}, False),
        ("soiled", {"lamp": replace(solved("default").lamp, filament_length=400, tube_length=440, wall=0)}, False),
        ("row", {}, False),
    ],
)
def test_it_agrees_with_a_plain_tracer(name, changes, grate):
    made, rays = row() if name == "row" else scene(name, **changes), 100_000
    sinks, maps = plain_trace(made, rays, grate=grate)
    found = trace(made, Tracing(rays=2_000_000, grate_shadow=grate), cells=(6, 5))
    if made.lamp.filament_length > made.length:
        # What falls on the sheets from outside, from beyond their ends, counts as escaped.
        sinks["escaped"] += sinks.pop("backs")
    for sink, watts in asdict(found.budget).items():
        share = watts / (made.lamp.power * made.lamp.count)
        assert abs(sinks[sink] - share) <= 4 * np.sqrt(max(share, 1e-4) / rays), sink
    for side in ("top", "underside"):
        cell_area = arc_lengths(getattr(made.section, side))[-1] * made.product.length / 30
        shares = getattr(found, side).total * cell_area / 1000 / (made.lamp.power * made.lamp.count)
        assert (np.abs(maps[side] - shares) <= 4 * np.sqrt((shares + 1e-5) / rays)).all(), side


@pytest.mark.parametrize("name", CASES)
def test_all_power_is_counted_once(name):
    everything = replace(FEW, rays=50_000, slope_error=5, steam=2, grate_shadow=True)
    for tracing in (FEW, everything):
        found = trace(scene(name), tracing)
        assert sum(asdict(found.budget).values()) == pytest.approx(solved(name).lamp.power, rel=1e-9)
        assert min(asdict(found.budget).values()) >= 0
        assert 0.6 < sum(watts.sum() for watts in found.absorbed) / found.budget.mirror < 1 + 1e-9
        area = solved(name).section.arc[-1] * solved(name).product.length
        assert 0.6 < found.top.mean * area / 1000 / found.budget.product <= 1


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(3, 300), st.lists(st.floats(30, 60), min_size=1, max_size=7))
def test_no_ray_leaks_between_facets(corners, radii):
    budget = trace(pipe(corners, radii, 0.5), Tracing(rays=20_000)).budget
    # One path carries 1.6 W. What does escape has passed an end mirror within the 0.01 mm filament's own width.
    assert budget.escaped < 0.001
    assert budget.product == 0


def test_a_ray_does_not_meet_the_face_that_it_left():
    """All the light that a flat mirror subtends meets it, once."""
    budget = trace(endless(plane(100, 5, 5, mirrors=(ceiling(20, 500, 0.7),))), FEW).budget
    assert budget.mirror == pytest.approx(1000 * np.arctan(500 / 20) / np.pi * 0.3, rel=0.002)
    assert budget.backs < 0.5  # Its two edges.


def test_the_filament_absorbs_what_comes_back():
    angles = np.linspace(0, np.pi, 400)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    dome = Mirror(30 * rays, -rays, np.full(400, 0.8), 1.0)
    budget = trace(endless(plane(100, 5, 5, mirrors=(dome,))), FEW).budget
    assert budget.filament == pytest.approx(1000 / 2 * 0.8, rel=0.005)


def test_the_sampled_spline_makes_no_false_peaks_but_true_facets_do():
    profile = solved("default")
    smooth = endless(without_glass(scene(), filament_diameter=0.01))
    assert trace(smooth, Tracing(), cells=(96, 1)).top.around < 0.01
    bent = smooth.with_mirror(0, faceted_mirror(profile, profile.sheets[0], profile.points[::120]))
    assert trace(bent, FEW, cells=(96, 1)).top.around > 0.1


@pytest.mark.parametrize("tracing", [Tracing(rays=3_000_000), Tracing(rays=300_000, slope_error=10, steam=1)])
def test_any_number_of_threads_gives_the_same_bits(tracing):
    first, *others = (trace(scene("underside"), tracing, threads=threads) for threads in (1, 2, 7))
    for other in others:
        assert np.array_equal(first.top.repeats, other.top.repeats)
        assert first.budget == other.budget


def test_several_threads_of_a_program_may_trace_at_once():
    with ThreadPoolExecutor(4) as pool:
        budgets = set(pool.map(lambda _: trace(scene(), FEW).budget, range(8)))
    assert budgets == {trace(scene(), FEW).budget}


def test_the_seed_alone_picks_the_rays():
    steel = trace(scene(), FEW).top.direct
    assert trace(scene("aluminium"), FEW).top.direct == pytest.approx(steel, rel=1e-9)
    assert trace(scene(), replace(FEW, grate_shadow=True)).top.direct == pytest.approx(steel, rel=1e-9)
    assert not np.array_equal(steel, trace(scene(), replace(FEW, seed=1)).top.direct)


@pytest.mark.parametrize("rays", [100_000, 1_000_000])
def test_the_stated_noise_is_the_spread_over_seeds(rays):
    made = scene()
    maps = [trace(made, Tracing(rays=rays, seed=seed)).top for seed in range(20)]
    totals = np.array([found.total for found in maps])
    spread = np.sqrt(totals.var(axis=0, ddof=1).mean()) / totals.mean()
    assert np.sqrt(np.mean([found.noise**2 for found in maps])) == pytest.approx(spread, rel=0.2)
    assert spread < np.sqrt(120 / rays) * 0.7


def test_ten_times_the_rays_takes_no_more_memory():
    """The compiled loop cannot allocate, so Python sees every byte."""
    made, peaks = scene(), []
    for rays in (2_000_000, 2_000_000, 20_000_000):
        tracemalloc.start()
        trace(made, Tracing(rays=rays), threads=2)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1] < 1e7


def test_progress_rises_to_one_and_may_interrupt():
    seen = []
    found = trace(scene(), Tracing(rays=5_000_000), lambda _, done: seen.append(done), threads=2)
    assert len(seen) > 2
    assert seen == sorted(seen)
    assert seen[-1] == 1
    assert 5_000_000 <= found.rays < 5_010_000

    def interrupt(stage, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trace(scene(), Tracing(rays=2_000_000_000), interrupt)


def test_a_dark_surface_has_finite_figures():
    assert trace(scene(), FEW).underside.summary() == {
        "mean_kw_m2": 0,
        "around": 1,
        "whole": 1,
        "spread": 1,
        "noise": 0,
    }


def test_it_compiles_where_no_cache_can_be_written():
    """Numba finds no place for its cache when this locator is its only one, just as in a read-only installation."""
    code = (
        "import numpy as np; from cq_reflector.solver.tracing.kernel import chain;"
        "print(len(chain.make_chain([[chain.Run(chain.SIDE, np.eye(2))]]).arcs), chain._add_arcs.stats.cache_path)"
    )
    environment = {**os.environ, "NUMBA_CACHE_LOCATOR_CLASSES": "IPythonCacheLocator"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["1", "None"]


@pytest.mark.long
def test_a_change_to_any_module_beside_the_compiled_one_compiles_it_again(tmp_path):
    """Two fields of a record change places, in a file that numba does not watch by itself."""
    (tmp_path / "loop.py").write_text(
        "from cq_reflector.solver.tracing.compiler import compiled\nfrom fields import FIRST\n"
        "@compiled\ndef pick(pair):\n    return pair[FIRST]\n"
    )
    command = [
        sys.executable,
        "-B",
        "-c",
        "import loop; print(loop.pick((10, 20)), len(loop.pick.__wrapped__.stats.cache_hits))",
    ]
    printed = []
    for first in (0, 0, 1):
        (tmp_path / "fields.py").write_text(f"FIRST = {first}\n")
        printed.append(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout.split())
    assert printed == [["10", "0"], ["10", "1"], ["20", "0"]]


def test_compiled_code_uses_nothing_of_ours_from_another_folder():
    """The cache watches one folder. `Array` is only an annotation."""
    sources = [path.read_text(encoding="utf-8") for path in Path(kernel.__file__).parent.glob("*.py")]
    imported = set(re.findall(r"^from cq_reflector\.(?!solver\.tracing\.kernel)(.*)", "\n".join(sources), re.MULTILINE))
    assert {line.partition(" import ")[0] for line in imported} == {"solver.arrays", "solver.tracing.compiler"}
    assert "solver.arrays import Array" in imported


@pytest.mark.skipif(not hasattr(os, "fork"), reason="This system cannot fork")
def test_a_fork_gets_threads_of_its_own():
    """A sweep with `multiprocessing` forks a process that has traced before. The fork lacks the threads of that."""
    code = (
        "import multiprocessing, time; from cq_reflector.solver.tracing.trace import side_by_side;"
        "side_by_side(time.sleep, [0.01] * 64); pool = multiprocessing.get_context('fork').Pool(1);"
        "print(pool.apply_async(side_by_side, (abs, [-1, -2])).get(20))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[1, 2]\n"


def test_the_settings_load_without_numba():
    code = "import sys, cq_reflector.solver.tracing.parameters; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
