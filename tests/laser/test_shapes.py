import math

import numpy as np
import pytest

from symnoise.laser.plane import Circle, Pixels, Plane, Rectangle
from symnoise.laser.reader import load
from tests.laser.files import complaint, complaint_about, contents, load_text, with_shapes

ROD = {"shape": "circle", "radius": 0.2, "eps": 9}
LATTICE = {"shape": "lattice", "period": 0.5, "columns": [-1, 1], "rows": [-1, 1], "site": ROD}
ARRAY_FILE = """
plane.shapes = [{{ shape = "rectangle", size = [3, 2], {} }}]
gain = {{ omega_a = 1, gamma_perp = 1, gamma_par = 0.001, pump = 0.1 }}
noise.hbar = 1e-9
"""
EPS = np.array([[1, 2, 3], [4, 5, 6 + 1j]])


def centers(lattice):
    return [shape.center for shape in load(with_shapes(lattice)).system.geometry.shapes]


def test_shapes_keep_their_order():
    box = {"shape": "Rectangle", "center": [1, -2], "size": [3, 4], "index": 2, "pump": 1}
    plane = load(with_shapes(box, ROD, background_index=1.5)).system.geometry
    expected = (Rectangle((1.0, -2.0), (3.0, 4.0), 4 + 0j, 1.0), Circle((0.0, 0.0), 0.2, 9 + 0j))
    assert contents(plane) == contents(Plane(expected, 2.25))


def test_a_square_lattice_omits_sites():
    found = centers({**LATTICE, "omit": [[0, 0], [1, -1]], "center": [10, 0]})
    every = {(x, y) for x in (9.5, 10, 10.5) for y in (-0.5, 0, 0.5)}
    assert sorted(found) == sorted(every - {(10, 0), (10.5, -0.5)})


def test_a_triangular_lattice_makes_a_hexagon():
    found = centers({**LATTICE, "pattern": "triangular", "omit": [[0, 0]]})
    points = np.array(found) @ [1, 1j]
    hexagon = 0.5 * np.exp(1j * math.pi / 3 * np.arange(-2, 4))
    assert points[np.argsort(np.angle(points))] == pytest.approx(hexagon)


@pytest.mark.parametrize("name", ["eps.npy", "all.npz", "all.npz:other"])
def test_an_array_file_is_put_in_the_document(tmp_path, name):
    np.save(tmp_path / "eps.npy", np.asfortranarray(EPS))
    np.savez_compressed(tmp_path / "all.npz", eps=EPS, other=EPS, pump=EPS.real > 3)
    laser = load_text(tmp_path, ARRAY_FILE.format(f'eps = "{name}", pump = "all.npz"'))
    expected = Pixels((0.0, 0.0), (3.0, 2.0), EPS, np.array([[0.0, 0, 0], [1, 1, 1]]))
    for each in (laser, load(laser.document)):
        assert contents(each.system.geometry.shapes[0]) == contents(expected)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent.npy", "there is no file"),
        ("pickled.npy", "does not hold numbers"),
        ("short.npy", "cannot read 'short.npy'"),
        ("unclosed.npy", "cannot read 'unclosed.npy'"),
        ("text.npy", "cannot read 'text.npy'"),
        ("text.npz", "not a zip file"),
        ("two.npz", "it holds 'a', 'b'"),
        ("huge.npy", "the limit is 10,000,000"),
    ],
)
def test_a_bad_array_file_is_named(tmp_path, name, cause):
    np.save(tmp_path / "pickled.npy", np.array([{}]), allow_pickle=True)
    np.savez(tmp_path / "two.npz", a=EPS, b=EPS)
    for file in ("text.npy", "text.npz"):
        (tmp_path / file).write_text("1 2 3 4 5 6 7 8")
    for file, shape in (("short.npy", (2, 3)), ("huge.npy", (10**6, 10**6))):
        with (tmp_path / file).open("wb") as stream:
            header = {"descr": "<f8", "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(stream, header)
    (tmp_path / "unclosed.npy").write_bytes(
        (tmp_path / "short.npy").read_bytes().replace(b"}", b" ")
    )
    message = complaint_about(tmp_path, ARRAY_FILE.format(f'eps = "{name}"'))
    assert "plane.shapes[0].eps" in message
    assert cause in message


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ({**ROD, "shape": "disc"}, 'shape must be "circle", "rectangle" or "lattice"'),
        ({"radius": 1, "eps": 2}, "plane.shapes[0] needs the key shape"),
        ({**ROD, "centre": [0, 0]}, "Did you mean center?"),
        ({**ROD, "center": [0, 0, 0]}, "center must be a list of 2 values, not of 3"),
        ({**ROD, "radius": -1}, "radius must be positive"),
        ({**ROD, "radius": 1000}, "wavelengths across, and the limit is 100"),
        ({**ROD, "eps": [[1, 2]]}, "arrays go in a rectangle"),
        ({**ROD, "eps": "eps.npy"}, "only a laser file can name an array file"),
        (
            {"shape": "rectangle", "size": [1, 1], "eps": EPS, "pump": EPS.real.T},
            "[2][3] and [3][2]",
        ),
        ({**LATTICE, "site": {**ROD, "radios": 1}}, "shapes[0].site. Did you mean radius?"),
        ({**LATTICE, "pattern": "hex"}, 'must be "square" or "triangular"'),
        ({**LATTICE, "omit": [[2, 0]]}, "omit[0]: there is no site [2, 0]"),
        ({**LATTICE, "omit": [0, 0]}, "omit[0] must be a list"),
        ({**LATTICE, "rows": [1, -1]}, "rows is [first, last]"),
        ({**LATTICE, "rows": [0, 10**9]}, "the limit is 10,000"),
    ],
)
def test_a_bad_shape_is_named(shape, message):
    assert message in complaint(with_shapes(shape))
