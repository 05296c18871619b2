"""An independent solve: z and conj(z) as separate variables, read by SymPy's own parser."""

import re

import numpy as np
import sympy as sp

_FREQUENCY, _TIME = sp.symbols("frequency time", real=True)


class Doubled:
    """A model linearized about `values`, which it checks. Delayed fields turn at `omega`."""

    def __init__(self, tables, values, omega):
        self.tables, self.values = tables, values
        self.partner = {name: f"{name}_conj" for name in tables.get("complex", ())}
        sources = [name for name in tables["noise"] if " " not in name]
        self.variables, self.sources = self.double(tables["equations"]), self.double(sources)
        self.point = {sp.Symbol(name): 0 for name in self.sources}
        for name in tables["equations"]:
            self.point[sp.Symbol(name)] = values[name]
            self.point[sp.Symbol(f"{name}_conj")] = np.conj(values[name])
        rates = [self.rate(name, omega or 0) for name in self.variables]
        self.jacobian = sp.Matrix([row for row, _ in rates])
        self.inlet = np.array([row for _, row in rates], complex)

    def double(self, names):
        return [*names, *(self.partner[name] for name in names if name in self.partner)]

    def conjugate(self, formula):
        pairs = [(sp.Symbol(x), sp.Symbol(y)) for x, y in self.partner.items()]
        return formula.xreplace(dict(pairs) | {y: x for x, y in pairs} | {sp.I: -sp.I})

    def read(self, text):
        def own(name):
            if name in self.tables.get("definitions", {}):
                return self.read(self.tables["definitions"][name])
            return self.values[name] if name in self.tables["parameters"] else sp.Symbol(name)

        names = [*self.tables["equations"], *self.sources, *self.tables["parameters"]]
        names += self.tables.get("definitions", {})
        known = {"i": sp.I, "omega": _FREQUENCY, "t": _TIME, "conj": self.conjugate}
        known |= {
            "abs": lambda z: sp.sqrt(z * self.conjugate(z)),
            "re": lambda z: (z + self.conjugate(z)) / 2,
            "arg": lambda z: sp.log(z / self.conjugate(z)) / (2 * sp.I),
            "past": lambda z, time: z * sp.Function("lag")(z, sp.expand(_TIME - time)),
        }
        text = re.sub(r"(\w+)\(t ", r"past(\1, t ", str(text))
        text = re.sub(r"\b[A-Za-z]\w*", lambda x: x[0] + "_" * (x[0] in names), text)
        known |= {f"{name}_": own(name) for name in names if re.search(rf"\b{name}_\b", text)}
        return sp.S(sp.sympify(text, known))

    def rate(self, name, omega):
        """One row of the Jacobian at the frequency, and one of the inlet."""
        own = name.removesuffix("_conj")
        rate = self.read(self.tables["equations"][own])
        rate = rate if own == name else self.conjugate(rate)
        rest, past = dict(self.point), {}
        for lag in rate.atoms(sp.core.function.AppliedUndef):
            z, delay = lag.args
            sign = -1 if z.name.endswith("_conj") else int(z.name in self.partner)
            rate = rate.xreplace(
                {lag: (earlier := sp.Dummy()) / z * sp.exp(sign * sp.I * omega * delay)}
            )
            rest[earlier], past[earlier] = rest[z], (z, delay)

        def at_rest(formula):
            return complex(formula.xreplace(rest))

        row = {x: at_rest(rate.diff(x)) for x in map(sp.Symbol, self.variables)}
        terms = sum(abs(slope * rest[x]) for x, slope in row.items()) + sum(
            abs(at_rest(term)) for term in sp.Add.make_args(rate)
        )
        for earlier, (z, delay) in past.items():
            row[z] += at_rest(rate.diff(earlier)) * sp.exp(sp.I * _FREQUENCY * delay)
        residual, value = at_rest(rate), rest[sp.Symbol(name)]
        if own in self.partner and value:
            turn = 1j * (residual / value).imag
            row[sp.Symbol(name)] -= turn
            residual -= turn * value
        assert name == "phi" or abs(residual) <= 1e-12 * terms
        return list(row.values()), [at_rest(rate.diff(sp.Symbol(x))) for x in self.sources]

    def noise(self, omega):
        matrix = np.zeros((len(self.sources),) * 2, complex)
        for key, text in self.tables["noise"].items():
            value = complex(self.read(text).xreplace(self.point | {_FREQUENCY: omega}))
            pair = key.split()[0], key.split()[-1]
            j, k = map(self.sources.index, pair)
            matrix[j, k], matrix[k, j] = value, np.conj(value)
            j, k = (self.sources.index(self.partner.get(x, x)) for x in pair)
            matrix[j, k], matrix[k, j] = np.conj(value), value
        return matrix

    def density(self, text, omega):
        formula = self.read(text)
        row, direct = (
            np.array([formula.diff(sp.Symbol(x)).xreplace(self.point) for x in names], complex)
            for names in (self.variables, self.sources)
        )
        jacobian = np.array(self.jacobian.xreplace({_FREQUENCY: omega}).evalf(), complex)
        forces = np.linalg.solve((-1j * omega * np.eye(len(row)) - jacobian).T, row)
        transfer = forces @ self.inlet + direct
        return (transfer @ self.noise(omega) @ transfer.conj()).real
