"""What `solve` gives for a model. SymPy is loaded only when one is solved."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.figure import new_figure
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.model import Model
from symnoise.noise.maxwell.result import Relaxation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symnoise.noise.model.steady import SteadyModel

Values = dict[str, float | complex]
_OTHERS_SHOWN, _VARIABLES_SHOWN = 8, 6


@dataclass(frozen=True)
class OtherState:
    """Another steady state of the same model: its variables, and its field's `omega`."""

    stable: bool
    values: Values
    omega: float | None


@dataclass(frozen=True, eq=False)
class ModelSolution(Result):
    """A model's steady state, its stability and its linewidth. `plot` shows the poles.

    Rates are angular. Where the parameters have units, `relaxation` and `linewidth` are in Hz,
    and `omega` and `poles` are in rad/s.

    Attributes
    ----------
    laser : Laser
    stable : bool
    values : dict
        The steady value of each variable and definition, with a free field's phase at zero.
    free_phases : int
    omega : float or None
        The rate in the field's `exp(-i omega t)`. None unless the field's phase is free.
    linewidth : ndarray
        One number if the state is stable and the field's phase is free, else empty.
    relaxation : tuple of Relaxation
        A growing oscillation has a negative `decay`.
    poles : ndarray
        Each contributes `exp(pole t)`. Free phases have none. With delays, those near the axis.
    growing_poles : int
        Counted, with delays too.
    others : tuple of OtherState
        The other steady states that the search came upon. There may be more.
    """

    laser: Laser
    stable: bool
    values: Values
    free_phases: int
    omega: float | None
    linewidth: Reals
    relaxation: tuple[Relaxation, ...]
    poles: Complexes
    growing_poles: int
    others: tuple[OtherState, ...]
    state: Reals  # the real variables, and the rates of the symmetries' motions
    spin: Reals

    @cached_property
    def steady(self) -> "SteadyModel":
        """Rebuilt from the saved state, without a search."""
        from symnoise.noise.model.frame import State
        from symnoise.noise.model.steady import steady_model

        return steady_model(model_of(self.laser), start=State(self.state, self.spin))

    def tables(self) -> list[Table]:
        unit = " (Hz)" if self.laser.scale.physical else ""
        verdict = "stable" if self.stable else "UNSTABLE"
        phases = {0: "no free phase", 1: "1 free phase"}.get(self.free_phases)
        caption = f"Steady state: {verdict}, with {phases or f'{self.free_phases} free phases'}"
        rows = [(name, _text(value)) for name, value in self.values.items()]
        tables = [Table(caption + (" (SI units)" if unit else ""), ("name", "value"), rows)]
        if len(self.linewidth):
            caption = "The field turns as exp(-i omega t); the linewidth is a full width"
            headings = ("omega (rad/s)" if unit else "omega", f"linewidth{unit}")
            tables.append(Table(caption, headings, [(self.omega, float(self.linewidth[0]))]))
        ringing = [(each.frequency, each.decay) for each in self.relaxation]
        caption = "Relaxation oscillations" + ("" if ringing else ": none.")
        headings = (f"frequency{unit}", "half width (Hz)" if unit else "decay")
        tables.append(Table(caption, headings, ringing))
        if self.others:
            names = list(self.others[0].values)[:_VARIABLES_SHOWN]
            others = [
                ("yes" if x.stable else "no", x.omega, *(_text(x.values[name]) for name in names))
                for x in self.others[:_OTHERS_SHOWN]
            ]
            caption = "Other steady states that were found ([model.guess] chooses one)"
            tables.append(Table(caption, ("stable", "omega", *names), others))
        return tables

    def as_dict(self) -> Record:
        record: Record = {
            "laser": self.laser.name,
            "frequency_unit": self.laser.scale.frequency_unit,
            "stable": self.stable,
            "relaxation": [asdict(each) for each in self.relaxation],
        }
        if len(self.linewidth):
            record["modes"] = [{"omega": self.omega, "linewidth": float(self.linewidth[0])}]
        return record | {
            "steady_state": _plain(self.values),
            "free_phases": self.free_phases,
            "growing_poles": self.growing_poles,
            "poles": [{"real": x.real, "imag": x.imag} for x in self.poles.tolist()],
            "other_states": [
                {"stable": x.stable, "omega": x.omega, "steady_state": _plain(x.values)}
                for x in self.others
            ],
        }

    def as_columns(self) -> Columns:
        """One row."""
        row: Record = {"stable": self.stable}
        if len(self.linewidth):
            heading = "linewidth_hz" if self.laser.scale.physical else "linewidth"
            row |= {"omega": self.omega, heading: float(self.linewidth[0])}
        for name, x in self.values.items():
            is_complex = isinstance(x, complex)
            name = f"{name} (steady)" if name in row else name
            row |= {f"re({name})": x.real, f"im({name})": x.imag} if is_complex else {name: x}
        return {name: [value] for name, value in row.items()}

    def _draw(self) -> "Figure":
        figure = new_figure(7, 5, f"{self.laser.name}: poles of the linearized equations")
        axes, growing = figure.subplots(), self.poles.real > 0
        for poles, colour, label in (
            (self.poles[~growing], "#0072b2", "decays"),
            (self.poles[growing], "#d55e00", "grows"),
        ):
            if len(poles):
                axes.plot(poles.real, poles.imag, "x", color=colour, label=label, markersize=8)
        axes.axvline(0, color="black", linewidth=0.8)
        rates = np.abs(self.poles.real[self.poles.real != 0])
        if len(rates) and rates.max() > 100 * rates.min():
            axes.set_xscale("symlog", linthresh=rates.min())
        unit = " (1/s)" if self.laser.scale.physical else ""
        axes.set(xlabel=f"growth rate{unit}", ylabel=f"angular frequency{unit}")
        axes.grid(alpha=0.25)
        if len(self.poles):
            axes.legend()
        return figure


def _text(value: float | complex) -> str:
    if not isinstance(value, complex) or not value.imag:
        return f"{value.real:.7g}"
    return f"{value.real:.7g} {'-' if value.imag < 0 else '+'} {abs(value.imag):.7g}i"


def _plain(values: Values) -> Record:
    return {
        name: {"real": x.real, "imag": x.imag} if isinstance(x, complex) else x
        for name, x in values.items()
    }


def model_of(laser: Laser) -> Model:
    assert isinstance(laser.system, Model)
    return laser.system


@on_one_thread
def solve_model(laser: Laser) -> ModelSolution:
    """An unstable state is an answer too, with a warning."""
    from symnoise.noise.model.remarks import warn_of_state
    from symnoise.noise.model.steady import steady_model

    steady = steady_model(model_of(laser))
    solution = solution_of(laser, steady)
    warn_of_state(steady)
    return solution


def solution_of(laser: Laser, steady: "SteadyModel") -> ModelSolution:
    in_user_units, equations = laser.scale.frequency, steady.model.equations
    parameters = {symbol.name for symbol in equations.parameters}
    has_line = steady.stable and steady.omega is not None
    solution = ModelSolution(
        laser,
        steady.stable,
        {name: value for name, value in steady.values.items() if name not in parameters},
        steady.response.phases,
        steady.omega,
        frozen([in_user_units(steady.linewidth)] if has_line else []),
        tuple(
            Relaxation(in_user_units(pole.imag), in_user_units(-pole.real))
            for pole in steady.relaxation_poles.tolist()
        ),
        frozen(steady.poles[np.argsort(-steady.poles.real, kind="stable")], complex),
        steady.stability.growing,
        tuple(OtherState(x.stable, x.variables, x.omega) for x in steady.others),
        frozen(steady.state.values),
        frozen(steady.state.spin),
    )
    vars(solution)["steady"] = steady
    return solution
