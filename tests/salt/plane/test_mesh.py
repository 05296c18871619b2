"""The mesh, and the matrices and poles on it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import newton

from symnoise._support.errors import InputError
from symnoise.laser.plane import Circle, Pixels, Plane, Rectangle
from symnoise.salt.plane.arnoldi import Region, eigenpairs
from symnoise.salt.plane.layout import lay_out
from symnoise.salt.plane.mesh import Settings, build_mesh
from symnoise.salt.plane.operators import build_operators, concatenate_rules
from symnoise.salt.plane.poles import Pencil
from tests.salt.plane.cavities import cavity, random_shapes
from tests.salt.plane.cylinders import gain_line, scattering


def discretized(*shapes, omega=3.0, degree=4, **plane):
    mesh = build_mesh(lay_out(Plane(shapes, **plane), omega), omega, Settings())
    return build_operators(mesh, degree, 1.0)


# 525 has a point that lies exactly on the chord of an arc.
@pytest.mark.parametrize("seed", [*range(30), 525])
def test_triangles_fill_the_box_and_respect_every_interface(seed):
    side = "open" if seed % 3 else "mirror"
    shapes = random_shapes(seed, snapped=seed % 2)
    operators = discretized(*shapes, left=side, right=side, bottom=side)
    layout = operators.mesh.layout
    points, weights, eps = (
        concatenate_rules(operators.rules, name) for name in ("points", "weights", "eps")
    )
    assert weights.sum() == pytest.approx(np.prod(layout.shapes[0].size), abs=2e-6)
    true_eps = np.array([shape.eps for shape in layout.shapes])[layout.owner(points)]
    assert weights @ (eps != true_eps) < 1e-5


@pytest.mark.parametrize(
    ("cover", "area"),
    [
        (Circle((2, 0), 1, 2), np.pi),  # touches from outside
        (Circle((0.5, 0), 0.5, 2), 0.75 * np.pi),  # and from inside
        (Circle((1, 0), 1, 2), np.pi / 3 + np.sqrt(3) / 2),
        (Circle((0, 0), 0.999, 2), np.pi * (1 - 0.999**2)),
        (Circle((0.3, 0), 0.001, 2), np.pi * (1 - 1e-6)),
        (Rectangle((1, 1), (2, 2), 2), 0.75 * np.pi),
        (Rectangle((0, 0), (1, 1e-4), 2), np.pi - 1e-4),
    ],
)
def test_curved_triangles_give_exact_areas(cover, area):
    operators = discretized(Circle((0, 0), 1, 4, 1.0), cover)
    assert concatenate_rules(operators.sites, "weights").sum() == pytest.approx(area, abs=1e-7)


@pytest.mark.parametrize("cells", [(2, 3), (40, 30)])
def test_row_zero_of_an_array_is_at_the_lowest_y(cells):
    pump = np.random.default_rng(0).random(cells)
    operators = discretized(Pixels((5, 7), (3, 2), np.full(cells, 2 + 0j), pump))
    points, profile = (concatenate_rules(operators.sites, name) for name in ("points", "profile"))
    rows, columns = (points.imag - 6) / 2 * cells[0], (points.real - 3.5) / 3 * cells[1]
    assert np.array_equal(profile, pump[rows.astype(int), columns.astype(int)])
    assert concatenate_rules(operators.sites, "weights") @ profile == pytest.approx(6 * pump.mean())


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(InputError, match=r"triangles, and the limit is 15,000"):
        discretized(Circle((0, 0), 40, 4, 1.0))
    with pytest.raises(InputError, match="size is only 3e-10 of the cavity's"):
        discretized(Circle((0, 0), 1, 4, 1.0), Circle((0, 0), 1e-9, 2))
    eps = 2 + np.random.default_rng(0).random((600, 600)) + 0j
    with pytest.raises(InputError, match="360,000 pumped pixels"):
        discretized(Pixels((0, 0), (1, 1), eps, np.ones(eps.shape)))


def test_arnoldi_finds_every_eigenvalue_in_a_region_with_its_multiplicity():
    rng = np.random.default_rng(1)
    values = np.repeat(rng.uniform(0, 30, 200) - 1j * rng.exponential(0.3, 200), 2)
    region = Region(14, 16, -0.3, 0.1)
    found, _ = eigenpairs(lambda rows: rows / (values - region.centre), len(values), region)
    expected = values[region.distance(values) == 0]
    assert len(expected) > 10
    assert np.sort_complex(found) == pytest.approx(np.sort_complex(expected), abs=1e-8)


def test_the_pumped_disk_has_the_poles_of_its_bessel_functions():
    disk = Circle((0, 0), 1, 4.0, 1.0)
    gain = replace(cavity(disk, omega_a=3.0, gamma_perp=0.3, pump=0).gain, pump=1.5)
    operators = discretized(disk, omega=3.5, degree=7)
    pencil = Pencil(
        operators, gain, operators.gain_mass(1.5 * concatenate_rules(operators.sites, "profile"))
    )
    region = Region(2.2, 3.8, -0.12, 0.5)
    found = np.concatenate([part.omega for part in pencil.poles(region, density=8)])
    starts = (np.linspace(2.2, 3.8, 17) + np.array([[-0.1j], [0.1j]])).ravel()
    expected = []
    for order in range(9):

        def mismatch(omega, order=order):
            return scattering(order, omega, 4 + 1.5 * gain_line(gain, omega), 1.0)[1]

        with np.errstate(all="ignore"):
            runs = [newton(mismatch, z, tol=1e-12, disp=False, full_output=True) for z in starts]
        roots = np.array([root for root, run in runs if run.converged])
        roots = roots[(region.distance(roots) == 0) & (abs(mismatch(roots)) < 1e-8)]
        expected += [*np.unique(roots.round(7))] * (2 if order else 1)
    assert len(expected) > 8 and max(np.imag(expected)) > 0
    assert np.sort_complex(found) == pytest.approx(np.sort_complex(expected), abs=1e-5)
