"""One step of a model: the exponential Runge-Kutta scheme of second order (ETD2RK).

The steady state's Jacobian, turned by each trajectory's free phases, is integrated exactly, so no
pole moves and no fast one limits the step. The rest of the drift is taken at both ends of the step.
The scheme is of second order for any matrix, so it linearizes nothing. Noise is held over a step.
"""

import math
from collections.abc import Sequence

import numpy as np
import scipy.linalg
import sympy as sp

from symnoise._support.arrays import Reals
from symnoise.noise.simulation.model_equations import Entries, ModelEquations
from symnoise.noise.simulation.program import Program, turn_planes
from symnoise.noise.simulation.vector_code import Evaluator, Value, Vector, VectorCode

_ROUNDING = 1e-12  # of a source's strength, below which it is fully correlated with the others


class Scheme:
    """The steps of one model, of any length."""

    def __init__(self, equations: ModelEquations) -> None:
        self.equations, own = equations, len(equations.sizes)
        jacobian = equations.jacobian()
        jacobian[:own, own:] = 0  # a filter need not turn with the field, so it is only a force
        sizes = np.pad(equations.sizes, (0, len(jacobian) - own), constant_values=1)
        self._jacobian, _, _, units, _ = scipy.linalg.lapack.dgebal(
            jacobian * sizes / sizes[:, None], scale=1, permute=0
        )
        self._units = sizes * units

    def _flows(self, step: float) -> list[Reals]:
        """exp(z), (exp(z) - 1) / z and (exp(z) - 1 - z) / z^2, for z = step jacobian."""
        size = len(self._jacobian)
        block = np.eye(3 * size, k=size)
        block[:size, :size] = step * self._jacobian
        return np.hsplit(scipy.linalg.expm(block)[:size], 3)

    def write(
        self, step: float, force: Reals | None = None, *, turned_noise: bool = False
    ) -> Program:
        """`force` is added to the drift, and turns with the free phases.

        `turned_noise` turns the random numbers with them too, which leaves their law as it is.
        """
        units = self._units[:, None] / self._units
        whole, first, second = (flow * units for flow in self._flows(step))
        pushed = np.zeros(len(whole)) if force is None else force
        matrices = (step * first, step * second, -step * second @ whole)
        writer = _StepWriter(self.equations, step, turned_noise)
        return writer.write(*(x.tolist() for x in (*matrices, pushed)))

    def unresolved_noise(self, step: float) -> tuple[Reals, float]:
        """What the fluctuations that are faster than a step would add to the mean drift, and to
        the mean of the last channel. Both are estimates, and infinite where they cannot be made.
        """
        equations, size = self.equations, len(self._units)
        sources = len(equations.steady.model.form.sources)
        inlet = self._at_rest(equations.inlet, size + 1, sources)[:-1] / self._units[:, None]
        fast = (np.eye(size) - self._flows(step)[1]) @ inlet
        forcing = step * fast @ self._at_rest(equations.covariance, sources, sources) @ fast.T
        damped = step * self._jacobian - np.eye(size)
        variances, axes = np.linalg.eigh(scipy.linalg.solve_continuous_lyapunov(damped, -forcing))
        changes = (axes * np.sqrt(np.maximum(variances, 0))).T * self._units
        mean = equations.mean_change([*equations.drift, equations.channels[-1]], changes)
        return mean[:-1], float(mean[-1])

    def _at_rest(self, entries: Entries, *shape: int) -> Reals:
        matrix = np.zeros(shape)
        if entries:
            values = self.equations.steady_values(list(entries.values()))
            matrix[tuple(zip(*entries, strict=True))] = values
        return matrix


class _StepWriter:
    def __init__(self, equations: ModelEquations, step: float, turned_noise: bool) -> None:
        self.equations, self.step, self.code = equations, step, (code := VectorCode())
        self.state: list[Value] = [code.load(code.new_row(x)) for x in equations.start.tolist()]
        self.turns = equations.phases.find_turns(self.state, code.rough_inverse_root)
        self.noise_turns = self.turns if turned_noise else {}
        self.negative_row = code.new_row()
        self.channel_rows = [[code.new_row() for _ in range(3)] for _ in equations.channels]
        self.past: list[dict[sp.Basic, Value]] = [{}, {}]  # at the step's start, and at its end
        self.taps, self.fractions = [], []
        for symbol, (variable, delay) in equations.delayed.items():
            rows = [code.new_row(equations.start[variable]) for _ in self.past]
            self.past[0][symbol], self.past[1][symbol] = map(code.load, rows)
            code.store(rows[0], self.past[1][symbol])
            lag, fraction = divmod(max(delay / step - 1, 0), 1)
            self.taps.append((variable, rows[1], int(lag)))
            self.fractions.append(fraction)

    def _at(self, state: Sequence[Value], end: int) -> Evaluator:
        point = dict(zip(self.equations.variables, state, strict=True)) | self.past[end]
        return Evaluator(self.code, point, self.equations.constant)

    def write(
        self,
        predict: list[list[float]],
        from_end: list[list[float]],
        from_start: list[list[float]],
        force: list[float],
    ) -> Program:
        equations, code, state = self.equations, self.code, self.state
        turns = self.turns

        def turned_back(*rates: Sequence[Value]) -> list[Value]:
            return _add(turn_planes(_add(*rates), turns, -1), force)

        def advance(start: Sequence[Value], *changes: Sequence[Value]) -> list[Value]:
            return _add(start, turn_planes(_add(*changes), turns, 1))

        here = self._at(state, 0)
        drift = [here(rate) for rate in equations.drift]
        if equations.multiplicative:
            # Half of the noise has the strength at the start, and half that after a trial step with
            # the first half. Each is independent of its own strength, as Ito's sense requires.
            early = self._draw_noise(here, 0.5 / self.step, counted=True)
            trial = turned_back(drift, [x * math.sqrt(2) for x in early[:-1]])
            there = self._at(advance(state, code.multiply(predict, trial)), 1)
            *noise, direct = _add(early, self._draw_noise(there, 0.5 / self.step))
        else:
            *noise, direct = self._draw_noise(here, 1 / self.step)
        at_start = turned_back(drift, noise)
        predicted = advance(state, code.multiply(predict, at_start))
        at_end = turned_back(list(map(self._at(predicted, 1), equations.drift)), noise)
        changes = code.multiply(from_end, at_end), code.multiply(from_start, at_start)
        final = advance(predicted, *changes)
        for row, value in enumerate(final):
            code.store(row, value)
        self._record(final, direct)
        return Program(
            code.finish(),
            np.array(code.initial),
            code.normals,
            np.array(self.taps, np.int64).reshape(-1, 3),
            np.array(self.fractions, float),
            equations.phases,
            equations.sizes,
            equations.signal,
            equations.steady_field,
            equations.request,
        )

    def _draw_normals(self) -> dict[int, Value]:
        """One for each source. A pair that drives a plane may turn with it."""
        inlet, variables = self.equations.inlet, {*self.equations.variables}
        columns = sorted({column for _, column in inlet})
        normals: dict[int, Value] = {column: self.code.new_normal() for column in columns}
        fixed = {place for place, entry in inlet.items() if not entry.free_symbols & variables}
        for (x, y), turn in self.noise_turns.items():
            for k in [
                k for k in columns if {(x, k), (y, k + 1)} <= fixed or {(y, k), (x, k + 1)} <= fixed
            ]:
                if k in columns and k + 1 in columns:
                    columns = [column for column in columns if column not in (k, k + 1)]
                    pair = [normals[k], normals[k + 1]]
                    normals[k], normals[k + 1] = turn_planes(pair, {(0, 1): turn}, 1)
        return normals

    def _draw_noise(self, at: Evaluator, scale: float, *, counted: bool = False) -> list[Value]:
        """Each variable's force, and the formula's. A negative strength counts as zero."""
        code, covariance, normals = self.code, self.equations.covariance, self._draw_normals()
        factors: dict[int, dict[int, Value]] = {}  # Cholesky's, by row
        inverses: dict[int, Value] = {}
        sources: dict[int, Value] = {}
        negative: Value = 0.0
        for row in normals:
            own: dict[int, Value] = {}
            for column, theirs in factors.items():
                shared = sum((own[k] * theirs[k] for k in own if k in theirs), 0.0)
                entry = (at(covariance.get((row, column), sp.S.Zero)) - shared) * inverses[column]
                if entry != 0:
                    own[column] = entry
            strength = at(covariance.get((row, row), sp.S.Zero))
            left = strength - sum((x * x for x in own.values()), 0.0)
            if isinstance(left, Vector):
                floor = _ROUNDING * code.intrinsic("fabs", strength)
                negative = code.choose(left, "<", -1e3 * floor, 1.0, negative)
                own[row] = code.choose(left, "<=", floor, 0.0, left) ** 0.5
                inverses[row] = code.choose(left, "<=", floor, 0.0, 1 / own[row])
            else:
                assert not isinstance(strength, Vector)
                own[row] = math.sqrt(left) if left > _ROUNDING * strength else 0.0
                inverses[row] = 1 / own[row] if own[row] else 0.0
            factors[row] = own
            sources[row] = sum((x * math.sqrt(scale) * normals[k] for k, x in own.items()), 0.0)
        if counted:
            code.store(self.negative_row, code.load(self.negative_row) + negative)
        forces: list[Value] = [0.0] * (len(self.state) + 1)
        for (row, column), entry in self.equations.inlet.items():
            forces[row] += at(entry) * sources[column]
        return forces

    def _record(self, final: list[Value], direct: Value) -> None:
        """A formula that holds a source is taken in the middle of the step, as that source is."""
        equations, code = self.equations, self.code
        if direct != 0:
            final = [(x + y) * 0.5 for x, y in zip(self.state, final, strict=True)]
        point = dict(zip(equations.variables, final, strict=True))
        at, angles = self._at(final, 1), sp.Tuple(*equations.channels).atoms(sp.atan2)
        for angle in sorted(angles, key=sp.default_sort_key):  # each is followed through its cut
            if angle.free_symbols & point.keys():
                row = code.new_row(equations.steady_values([angle])[0])
                whole = code.intrinsic("rint", (at(angle) - code.load(row)) / math.tau)
                point[angle] = at(angle) - whole * math.tau
                code.store(row, point[angle])
        at = Evaluator(code, point, equations.constant)
        for formula, rows in zip(equations.channels, self.channel_rows, strict=True):
            value = at(formula) + direct
            total = code.load(rows[1]) + value
            for row, each in zip(rows, (value, total, code.load(rows[2]) + total), strict=True):
                code.store(row, each)


def _add(*columns: Sequence[Value]) -> list[Value]:
    return [sum(terms, 0.0) for terms in zip(*columns, strict=True)]
