"""The tracer against published figures, a separate implementation's figures, and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erf

from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing.evenness import Window
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.paths import sample_paths
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved
from support.exported import exported_sheets, sheet_faces
from support.scenes import ceiling, endless, plane, scene, without_glass

MANY = Tracing()
FIXED = Window(steps=1)
"""The other programs' figures are for 24 fixed cells."""


def published(filament_length, **reflector):
    """The 720 W lamp under an open-ended mirror as long as its filament."""
    lamp = Lamp(power=720, filament_length=filament_length, tube_length=filament_length + 35)
    reflector = Reflector(length=filament_length, blank_width=214, end_mirrors=False, **reflector)
    return without_glass(scene_of(solve_profile(Product(), lamp, reflector)))


@pytest.mark.parametrize(("filament_length", "flux"), [(1000, 5.49), (250, 21.9)])
def test_a_perfect_mirror_and_an_endless_lamp(filament_length, flux):
    """These two figures are the ideal flux, with no filament's shadow. The real coil takes back what they lack."""
    real = endless(published(filament_length, reflectance=1))
    real = replace(real, product=replace(real.product, length=filament_length))
    thin = replace(real, lamp=replace(real.lamp, filament_diameter=0.01))
    assert trace(thin, MANY).top.mean == pytest.approx(flux, rel=0.01)
    found = trace(real, MANY)
    taken_back = 1000 * found.budget.filament / (real.section.arc[-1] * filament_length)
    assert found.top.mean + taken_back == pytest.approx(flux, rel=0.01)


def test_open_ends_dim_the_ends_of_the_product():
    open_ended = published(250, reflectance=1)
    along = trace(open_ended, MANY, cells=(24, 11)).top.total.mean(axis=0)
    assert along[[0, 5, 10]] == pytest.approx([14.8, 19.0, 14.8], rel=0.01)


@pytest.mark.parametrize(
    ("case", "wall", "mean", "around", "whole"),
    [
        ("default", 1, 20.65, 0.455, 0.466),
        ("default", 0.6, 20.75, 0.389, 0.405),
        ("default", 1.3, 20.58, 0.486, 0.498),
        ("ribs", 1, 18.33, 0.420, 0.460),
    ],
)
def test_the_analytic_mirror_through_the_glass_as_exported(case, wall, mean, around, whole):
    profile = solved(case)
    (solid,) = exported_sheets(case)
    made = scene(case, lamp=replace(profile.lamp, wall=wall))
    made = made.with_mirror(0, smooth_mirror(profile, profile.sheets[0], *sheet_faces(solid, 600)[0]))
    top = trace(made, MANY, window=FIXED).top
    assert top.mean == pytest.approx(mean, rel=0.01)
    assert (top.around, top.whole) == pytest.approx((around, whole), abs=0.015)


def test_the_tube_turns_a_ray_as_the_lens_formula_says():
    """A ray that passes b from the axis turns by 2 [asin(b/rᵢ) − asin(b/nrᵢ) − asin(b/rₒ) + asin(b/nrₒ)]."""
    through = [path for path in sample_paths(scene(), MANY, 400) if len(path) == 9]
    assert len(through) > 20
    for path in through:
        before, after = (leg / np.linalg.norm(leg) for leg in (path[4] - path[3], path[8] - path[7]))
        index = np.sqrt(1.45**2 - before[0] ** 2) / np.hypot(*before[1:])
        b = abs(before[1] * path[3, 2] - before[2] * path[3, 1]) / np.hypot(*before[1:])
        turn = 2 * np.arcsin(b / np.array([4.375, 4.375 * index, 5.375, 5.375 * index])) @ (1, -1, -1, 1)
        assert abs(np.angle(complex(*after[1:]) / complex(*before[1:]))) == pytest.approx(turn, abs=1e-6)
        assert after[0] == pytest.approx(before[0], abs=1e-9)


def test_the_default_steel_mirror_with_open_ends():
    top = trace(without_glass(scene("ribs")), MANY, window=FIXED).top
    assert top.mean == pytest.approx(18.8, rel=0.01)
    assert (top.around, top.whole) == pytest.approx((0.09, 0.16), abs=0.015)


def test_no_mirror():
    assert trace(without_glass(scene()).without_mirrors(), MANY).top.mean == pytest.approx(4.8, rel=0.01)
    top = trace(scene().without_mirrors(), MANY).top
    assert top.mean == pytest.approx(4.84, rel=0.01)
    assert (top.around, top.whole) == pytest.approx((1, 1), abs=0.015)
    assert not top.reflected.any()


@pytest.mark.parametrize(("offset", "around"), [((0.25, 0), 0.12), ((0.5, 0), 0.15), ((1, 0), 0.20), ((0, -1), 0.26)])
def test_a_misplaced_lamp(offset, around):
    moved = without_glass(scene("ribs", lamp_offset=offset))
    assert trace(moved, MANY, window=FIXED).top.around == pytest.approx(around, abs=0.015)


def test_a_bare_lamp_gives_its_closed_form_with_no_factor_of_pi():
    bare = plane(100, 10, 10, power=200, filament_length=400)
    means = [trace(bare, Tracing(rays=20_000_000, seed=seed), cells=(1, 1)).top.mean for seed in range(5)]
    assert np.mean(means) == pytest.approx(0.7635, rel=0.002)


@pytest.mark.parametrize("name", ["default", "flat", "outline", "uneven", "soiled", "axial-access", "side-underside"])
def test_a_thin_endless_lamp_gives_the_ideal_flux(name):
    profile = solved(name)
    thin = without_glass(scene(name), filament_diameter=0.01)
    thin = replace(thin, product=replace(thin.product, length=profile.lamp.filament_length))
    found = trace(endless(thin), MANY)
    assert found.top.mean == pytest.approx(profile.flux.mean, rel=0.002)
    assert found.top.around < 0.01
    assert found.budget.backs < 0.005 * profile.lamp.power
    direct = np.trapezoid(profile.flux.direct, profile.flux.arc) / profile.flux.arc[-1]
    assert trace(endless(thin.without_mirrors()), MANY).top.mean == pytest.approx(direct, rel=0.002)
    if profile.underside_flux:
        assert found.underside.mean == pytest.approx(profile.underside_flux, rel=0.005)
        assert found.underside.around < 0.02


def test_a_flat_mirror_adds_the_lamps_image():
    mirrored = plane(80, 60, 100, filament_diameter=0.01, mirrors=(ceiling(20, 200, 0.6),))
    top, image = trace(mirrored, MANY, cells=(4, 2)).top, trace(plane(120, 60, 100), MANY, cells=(4, 2)).top
    assert top.reflected == pytest.approx(0.6 * image.direct, rel=0.01)


def test_steam_follows_bouguers_law_along_each_slanting_ray():
    clear = endless(plane(100, 10, 200, filament_diameter=0.01))
    steamed = trace(clear, Tracing(steam=5), cells=(1, 1))
    share = quad(lambda angle: 2 / np.pi * np.cos(angle) ** 2 * np.exp(-0.5 / np.cos(angle)), -1.57, 1.57)[0]
    assert steamed.top.mean / trace(clear, MANY, cells=(1, 1)).top.mean == pytest.approx(share, rel=0.002)
    assert steamed.budget.steam > 0


def test_slope_error_blurs_an_edge_by_twice_its_angle():
    """A strip of mirror lights a band with sharp edges. A ray's turn in the section is twice the normal's."""
    strip = endless(plane(180, 80, 260, filament_diameter=0.01, mirrors=(ceiling(20, 2),)))
    clear, rough = (trace(strip, Tracing(rays=64_000_000, slope_error=mrad), cells=(20, 1)).top for mrad in (0, 20))
    band, spread = 2 * 220 / 20, 2 * 0.020 * 200 * np.sqrt(2)
    across = np.linspace(39.9, -39.9, 400)
    blurred = ((erf((band - across) / spread) + erf((band + across) / spread)) / 2).reshape(20, -1).mean(axis=1)
    # The end mirrors turn direct light into reflected, alike in both traces.
    background = trace(replace(strip, mirrors=()), MANY, cells=(20, 1)).top.total
    level = (clear.total - background)[7:13].mean()
    assert ((rough.total - background) / level)[:, 0] == pytest.approx(blurred, abs=0.012)


def test_the_grate_shades_the_underside_and_spares_the_top():
    """Upright light would lose a wire's diameter in each pitch. Slanting light loses more, but under twice that."""
    made = scene("underside", grate=Grate(pitch=12, wire=3))
    clear, shaded = (trace(made, Tracing(grate_shadow=flag)) for flag in (False, True))
    passed, upright = shaded.underside.mean / clear.underside.mean, 1 - 3 / 12
    assert (2 * upright - 1) ** 2 < passed < upright**2
    assert shaded.top.direct == pytest.approx(clear.top.direct, rel=1e-9)
    assert shaded.top.mean == pytest.approx(clear.top.mean, rel=0.005)


def test_the_thermocouples_dip_is_there_but_shallower():
    """Measured: 29.8, 20.1 and 30.1 kW/m² across. Another tracer, with no filament's shadow: 18.4, and 23 at most."""
    grill = published(250, material=MirrorMaterial.ALUMINIUM)
    flat = plane(67.5, 120, 20, power=720, filament_length=250, filament_diameter=0.01, mirrors=grill.mirrors)
    across = trace(flat, Tracing(rays=10_000_000), cells=(15, 1)).top.total[:, 0]
    assert across[7] == pytest.approx(18.4, rel=0.03)
    assert across.max() == pytest.approx(23, rel=0.05)
