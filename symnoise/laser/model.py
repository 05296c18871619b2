"""A user's own Langevin equations, from Python or from a `[model]` table."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from symnoise.laser.scale import Scale

if TYPE_CHECKING:
    import sympy as sp

    from symnoise._support.files import PathLike

    Name: TypeAlias = str | sp.Expr
    Value: TypeAlias = str | complex | sp.Expr


class Model:
    """Langevin equations as a paper writes them. It is accepted wherever a laser is.

    Every name is a string or a SymPy symbol, and every value is a number, a SymPy expression or
    the text of a formula. The arguments are the keys of a `[model]` table.

    Parameters
    ----------
    equations : mapping
        Each variable's time derivative, its noise sources included, in Ito's sense. A delayed
        value is `E(t - tau)`, where in SymPy `E` is an undefined function.
    noise : mapping
        Each source's strength: `<F(t) conj(F(t'))> = strength delta(t - t')`. If it holds
        `omega`, it is a two-sided density. The key `(F, G)` is a cross-correlation.
    parameters : mapping, optional
        Numbers in any consistent units, or quantities such as "2.77 ps". With those, time is in
        seconds and results are in Hz.
    definitions : mapping, optional
        Named formulas.
    field : name or formula, optional
        The complex amplitude of the light, whose carrier is `exp(-i omega t)`.
    complex : iterable of names, optional
        The complex variables and sources, beside those whose symbols have `complex=True`.
    guess : mapping, optional
        Where the search for the steady state starts. It also fixes any conserved sum.
    name : str, default "model"
        The title of the results.

    Raises
    ------
    InputError
        If the model cannot be read or handled. The message names the key at fault.

    Examples
    --------
    >>> import sympy as sp, symnoise
    >>> E, F = sp.symbols("E F", complex=True)
    >>> rate = (1 - 3 * sp.I) * (2 - abs(E) ** 2) * E + F
    >>> model = symnoise.Model({E: rate}, {F: 1e-6}, field=E)
    >>> print(f"{symnoise.solve(model).linewidth[0]:.3g}")
    2.5e-06
    """

    def __init__(
        self,
        equations: "Mapping[Name, Value]",
        noise: "Mapping[Name | tuple[Name, Name], Value]",
        parameters: "Mapping[Name, Value] | None" = None,
        *,
        definitions: "Mapping[Name, Value] | None" = None,
        field: "Name | None" = None,
        complex: "Iterable[Name]" = (),
        guess: "Mapping[Name, Value] | None" = None,
        name: str = "model",
    ) -> None:
        # These load SymPy, for which a built-in laser must not wait.
        from symnoise.laser.model_reader import ModelReader
        from symnoise.laser.model_text import model_tables
        from symnoise.laser.model_units import warn_of_dimensions
        from symnoise.theory.langevin.conserved import find_conserved_sum
        from symnoise.theory.langevin.real_form import RealForm

        given = {"field": field, "complex": complex, "definitions": definitions}
        given |= {"equations": equations, "noise": noise, "parameters": parameters, "guess": guess}
        self.name, self.document = str(name), {"model": model_tables(given)}
        self._reader = ModelReader(self.document["model"])
        self.equations = self._reader.equations()
        self.form = RealForm(self.equations)
        while weights := find_conserved_sum(self.form):
            self._reader.eliminate(weights, self.equations)
            self.equations = self._reader.equations()
            self.form = RealForm(self.equations)
        self.scale = Scale(seconds=1.0) if self._reader.units else Scale()
        if self.scale.physical:
            warn_of_dimensions(self.equations, {x: y for x, (y, _) in self._reader.units.items()})

    def read_formula(self, formula: "Value") -> "sp.Expr":
        """A formula in this model's symbols, with the definitions put in place."""
        from symnoise.laser.model_text import formula_text

        return self._reader.read(formula_text(formula, "the formula"), "the formula")

    def unit_of(self, parameter: str) -> tuple[str, "sp.Expr"]:
        """A parameter's unit as it was typed, and that unit's size in SI."""
        return self._reader.units.get(parameter, ("", 1))

    def save(self, path: "PathLike") -> None:
        """Write the model as a TOML file, which every command takes."""
        from symnoise._support.files import write_atomically
        from symnoise.laser.model_text import toml_text

        write_atomically(path, toml_text(self.document["model"]))

    def __reduce__(self) -> tuple[object, ...]:
        return read_model, (self.document, self.name)

    def __repr__(self) -> str:
        return f"<Model {self.name!r} of {', '.join(map(str, self.equations.variables))}>"


def is_model(tables: Mapping[str, object]) -> bool:
    """Whether a laser file's tables are those of a model."""
    return any(str(key).lower() == "model" for key in tables)


def read_model(tables: Mapping[str, object], name: str) -> Model:
    from symnoise.laser.model_text import model_arguments

    return Model(**model_arguments(tables), name=name)  # type: ignore[arg-type]
