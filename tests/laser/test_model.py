"""Models from files and from SymPy, and what is refused."""

import pickle

import pytest
import sympy as sp

import symnoise
from symnoise import InputError, Model, ValidityWarning


def test_a_sympy_model_is_saved_as_a_file_with_every_digit(tmp_path):
    E, F, t = sp.Function("E", complex=True), sp.Symbol("F", complex=True), sp.Symbol("t")
    N, alpha, tau, eta = sp.symbols(r"N \alpha \tau_{ext} eta", real=True)
    model = Model(
        {
            E(t).diff(t): (1 - sp.I * alpha) * N * E(t) + eta * sp.exp(sp.I) * E(t - tau) + F,
            N: (1 - N - (1 + 2 * N) * abs(E(t)) ** 2) * 0.005,
        },
        {F: 1e-14},
        {alpha: 3, tau: sp.Float(150), eta: sp.Rational(1, 2000)},
        field=E,
        complex=[E],
    )
    model.save(tmp_path / "own.toml")
    symnoise.save(model, tmp_path / "own.json")
    for same in (model, pickle.loads(pickle.dumps(model)), *tmp_path.iterdir()):
        assert symnoise.solve(same).linewidth[0] == pytest.approx(
            6.258483550693256e-14, rel=1e-13, abs=0
        )
    x = sp.Symbol("x")
    assert Model({x: -(0.1 + 0.2) * x}, {}).document["model"]["equations"] == {
        "x": "(-0.30000000000000004)*x"
    }


def test_names_are_the_users_own():
    names = ("gamma", "Gamma", "beta", "S", "E", "I", "e", "lambda", "N_s", "Ns")
    rate = " + ".join(f"{2**k}*{name}" for k, name in enumerate(names))
    model = Model({"N": f"{rate} - N + F"}, {"F": 1}, {x: k for k, x in enumerate(names)})
    assert symnoise.solve(model).values["N"] == sum(k * 2**k for k in range(len(names)))


def test_parameters_and_definitions_come_in_any_order():
    model = Model(
        {"z": "drive - z + F"},
        {"F": 1},
        {"b": "2*a + i", "a": "1.5"},
        definitions={"drive": "half*2", "half": "conj(b)/2"},
        complex=["z", "F"],
    )
    assert symnoise.solve(model).values["z"] == pytest.approx(3 - 1j)


def test_a_bare_number_beside_quantities_is_warned_of():
    parameters = {"N_0": "1e18 cm^-3", "tau": "1 ns", "B": 1e-10}
    with pytest.warns(ValidityWarning, match="units do not balance in the equation of N"):
        Model({"N": "(N_0 - N)/tau - B*N^2"}, {}, parameters)
    model = Model({"N": "(N_0 - N)/tau - B*N^2"}, {}, parameters | {"B": "2e-9 cm^3/s"})
    assert symnoise.solve(model).values["N"] == pytest.approx(5e23, rel=1e-13)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"equations": {"x": "F - k*x"}}, "model.equations.x: .*k is not"),
        ({"equations": {"x": "F^2 - x"}}, "not linear in its noise"),
        ({"equations": {"x": "F - i*x"}}, "x is real"),
        ({"equations": {"x": "F - x + sin(t)"}}, "depends on the time"),
        ({"equations": {"x": "F - x(t + 1)"}}, "future"),
        ({"equations": {"x": "F - x(t - x)"}}, "delay must be a constant"),
        ({"equations": {"x": "F(t - 1) - x"}}, "delayed noise source"),
        ({"equations": {"x": "F - omega*x"}}, "only a noise"),
        ({"equations": {"x": "-x"}}, "F is in no equation"),
        ({"equations": {"x": [1]}}, "number or a formula"),
        ({"equations": {"x y": "1"}}, "plain name"),
        ({"equations": {}}, "needs"),
        ({"noise": {"F": 1, "F G": 1}}, "names two sources"),
        ({"noise": {"F": "1 + i"}}, "must be real"),
        ({"noise": {"F": "F"}}, "cannot depend on a noise source"),
        ({"noise": {"F": "omega"}, "parameters": {"omega": 1}}, "another name"),
        ({"parameters": {"x": 1}}, "both a variable and a parameter"),
        ({"parameters": {"a": "x"}}, "must be a constant"),
        ({"parameters": {"a": float("nan")}}, "finite"),
        ({"parameters": {"a": "5 GHz"}}, "2 pi"),
        ({"parameters": {"a": "20 degC"}}, "no multiple"),
        ({"parameters": {"a": "2 m", "m": 1}}, "unit or a symbol"),
        ({"definitions": {"a": "b", "b": "a + 1"}}, "defined by itself"),
        ({"complex": ["y"]}, "no variable or source"),
        ({"guess": {"y": 1}}, "no such variable"),
        ({"guess": {"x": "i"}}, "must be real"),
        ({"field": "F"}, "present variables"),
        ({"equation": {}}, "Did you mean equations"),
    ],
)
def test_what_cannot_be_handled_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        symnoise.load({"model": {"equations": {"x": "F - x"}, "noise": {"F": 1}} | changes})


def test_a_guess_does_not_take_a_symbol_for_a_unit():
    with pytest.raises(symnoise.InputError, match="P could be a unit or a symbol"):
        symnoise.Model(
            {"N": "(P - N)/tau + F"}, {"F": 1}, {"P": 5, "tau": "2 ns"}, guess={"N": "2 P"}
        )


@pytest.mark.parametrize(("name", "constant"), [("pi", sp.pi), ("i", sp.I)])
def test_a_symbol_does_not_replace_the_constant_of_its_name(name, constant):
    x, source, symbol = sp.symbols(f"x F {name}")
    with pytest.raises(symnoise.InputError, match="another name"):
        symnoise.Model({x: source - abs(1 + constant * symbol) * x}, {source: 1}, {symbol: 2})
