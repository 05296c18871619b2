"""The spectrum and the measured quantities of a stable cavity, in normalized units."""

from functools import cached_property

import numpy as np

from symnoise._generated import measured
from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise.laser.cavity import Cavity
from symnoise.laser.oscillator import require_mode
from symnoise.laser.scale import Scale
from symnoise.noise.maxwell.check import unit_of
from symnoise.noise.maxwell.densities import Signals, densities_with_error
from symnoise.noise.maxwell.equations import Equations
from symnoise.noise.maxwell.poles import fold_to_right
from symnoise.noise.maxwell.result import MaxwellBloch
from symnoise.noise.maxwell.stability import coupled_band, equations_of, near_band, valid_band
from symnoise.noise.spectrum import filon, validity
from symnoise.noise.spectrum.grid import graded_points
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.salt.core.state import SteadyState

_DOUBTFUL_ERROR = 1e-3
_SIDES = 2  # a one-sided density holds the negative frequencies too


class MaxwellNoise:
    """`error` is the largest relative error of the densities so far."""

    def __init__(
        self, cavity: Cavity, state: SteadyState, scale: Scale, check: MaxwellBloch
    ) -> None:
        if not check.stable:
            raise PhysicsError(
                "by the Maxwell-Bloch equations the steady state is unstable, so it has no noise"
                f" spectrum: {check.instability(unit_of(scale))}"
            )
        self._cavity, self._state, self._scale, self._check = cavity, state, scale, check
        self.modes, self.error = state.modes, state.error_estimate
        self.diffusion: Reals = scale.angular(check.phase_diffusion)
        self.linewidth: Reals = np.diag(self.diffusion)

    @cached_property
    def _equations(self) -> Equations:
        return equations_of(self._cavity, self._state)

    @cached_property
    def _ringing(self) -> Complexes:
        rows = [(each.frequency, each.decay) for each in self._check.relaxation]
        return self._scale.angular(np.reshape(rows, (-1, 2))) @ np.array([1, -1j])

    @cached_property
    def _side_poles(self) -> Complexes:
        """The resonances that do not lase, as seen from the nearest line."""
        check, omega = self._check, self._state.omega
        offsets = check.resonances[:, None] - omega
        nearest = offsets[np.arange(len(offsets)), np.abs(offsets).argmin(axis=1)]
        return np.append(fold_to_right(nearest), check.poles)

    @cached_property
    def _features(self) -> Complexes:
        """The poles among the sidebands, or as near to the line."""
        own = np.append(self._ringing, -1j * self._check.overdamped)
        side = self._side_poles[self._side_poles.imag < 0]  # the beating may have tamed one
        return np.append(own, side[np.abs(side) < 3 * np.abs(own).max()])

    @property
    def poles(self) -> Complexes:
        """The features near the line, as rates p of exp(p t)."""
        return 1j * self._features.conj()

    @property
    def reach(self) -> float:
        """The frequency beyond which no default grid should go."""
        return valid_band(self._equations)

    def _densities(self, signals: Signals, nu: Reals) -> Reals:
        equations, scale = self._equations, self._scale
        if not self.linewidth.all():
            raise PhysicsError("this laser has no noise")
        if nu.max() > (most := equations.modes.omega[0] / 2):
            raise InputError(
                f"the maxwell model reaches {scale.frequency(most):.4g}{unit_of(scale)} from the"
                f" line, half the optical frequency, and not {scale.frequency(nu.max()):.4g}"
            )
        check = self._check
        values, error = densities_with_error(equations, signals, nu, check.poles, check.resonances)
        self.error = max(self.error, error)
        if error > max(_DOUBTFUL_ERROR, equations.tolerance):
            warn(f"the maxwell model is good only to {error:.1g} (relative) at these frequencies")
        return values

    def require_noisy_mode(self, mode: int) -> None:
        require_mode(mode, self.modes)
        if not self.linewidth[mode] > 0:
            raise PhysicsError(f"mode {mode} has no noise, so its spectrum is a delta function")

    def warn_if_far(self, nu: Reals) -> None:
        half, scale = self._equations.half_spacing, self._scale
        if np.abs(nu).max() > half:
            warn(
                f"beyond {scale.frequency(half):.4g}{unit_of(scale)}, half the spacing of the"
                " lasing modes, the maxwell model does not hold: it leaves out their beats"
            )

    def detunings(self, mode: int) -> Reals:
        """Symmetric about zero, and finest on the peaks."""
        half_width = self.linewidth[mode] / 2
        peaks = self._features[self._features.real > 0]
        centres, widths = np.append(0, peaks.real), np.append(half_width, np.abs(peaks.imag))
        extent = min(max(3 * np.abs(self.poles).max(), 1000 * half_width), self.reach)
        blue = graded_points(0.0, extent, centres, widths).clip(max=self.reach)
        return np.concatenate([-blue[:0:-1], blue])

    def spectrum(self, detuning: Reals, mode: int, *, quiet: bool = False) -> Reals:
        """To first order in the noise, but for the phase diffusion, which is summed to all."""
        if self._fluctuation is not None and not quiet:
            validity.require_first_order(self._fluctuation[mode], mode)
        peaks = self._ringing.real[self._ringing.real < self.reach / 2]
        nu = np.concatenate([peaks, 2 * peaks, np.abs(detuning)])
        sides = self._densities(Signals.sidebands(self.modes, mode), nu)
        sides /= (nu**2 + self.linewidth[mode] ** 2 / 4)[:, None]
        heights, doubled, asked = np.split(sides, [len(peaks), 2 * len(peaks)])
        if not quiet:
            self._warn_if_strong(mode, heights, doubled, np.abs(detuning).max())
        return np.where(detuning >= 0, asked[:, 0], asked[:, 1])

    def _warn_if_strong(self, mode: int, heights: Reals, doubled: Reals, farthest: float) -> None:
        """From each sideband's height, and the spectrum at twice its frequency: [pole, side]."""
        ringing = self._ringing[: len(heights)]
        shares = heights * -ringing.imag[:, None] / 2  # of the power
        # A line as wide as the slowest relaxation is no longer a Lorentzian.
        slowest = np.abs(self.poles).min()
        strength = max(shares.sum(), self.linewidth[mode] / (2 * slowest))
        second = (shares * heights / 4 / doubled)[2 * ringing.real < 1.2 * farthest].max(initial=0)
        if strength > validity.NOISE_LIMIT:
            warn(
                "the maxwell spectrum is of first order in the noise, but this is strong noise:"
                f" the next order is about {strength:.2g} of it (limit {validity.NOISE_LIMIT})"
            )
        elif second > validity.DEVIATION_LIMIT:
            warn(
                "the maxwell spectrum is of first order in the noise, so it lacks the peak at twice"
                f" the relaxation frequency, which is about {second:.2g} times the wing there"
            )

    @cached_property
    def _fluctuation(self) -> Reals | None:
        """The oscillator equations' rms intensity, scaled by how much sharper the poles are."""
        oscillator, ringing = self._state.oscillator, 1j * self._ringing.conj()
        if oscillator is None:
            return None
        modelled = relaxation_poles(stable_poles(oscillator)).real
        paired = len(modelled) == len(ringing)
        sharper = (modelled / ringing.real).max(initial=1) if paired else 1
        return np.asarray(validity.intensity_fluctuation(oscillator) * np.sqrt(sharper))

    def warn_if_nonlinear(self) -> None:
        if self._fluctuation is not None:
            validity.warn_of_fluctuations(self._fluctuation, 1j * self._ringing.conj())

    def intensity_noise(self, powers: Reals, omega: Reals) -> Reals:
        """One-sided: of each mode, of their sum, and of the sum were they independent."""
        self.warn_if_far(omega)
        shares = powers / powers.sum()
        signals = Signals.intensities(np.vstack([np.eye(self.modes), shares]))
        densities = _SIDES * self._densities(signals, omega)
        return np.column_stack([densities, densities[:, :-1] @ shares**2])

    def frequency_noise(self, omega: Reals) -> Reals:
        self.warn_if_far(omega)
        return _SIDES * self._densities(Signals.phase_rates(self.modes), omega) / (2 * np.pi) ** 2

    def beat_widths(self) -> Reals:
        return measured.beat_widths_of_diffusion(self.diffusion)

    @cached_property
    def _edges(self) -> Reals:
        """Panels across the line and its sidebands. Beyond them, the wings fall as 1 / nu^2."""
        equations, poles = self._equations, np.append(self._features, self._side_poles)
        end = max(near_band(equations, self._check.resonances), coupled_band(equations))
        edges = [0.0]
        while edges[-1] < end:
            edges.append(min(edges[-1] + 0.7 * np.abs(edges[-1] - poles).min(), end))
        return np.array(edges)

    def _sample_panels(self, signals: Signals) -> tuple[Reals, Reals, Reals]:
        """The nodes, the densities there [node, signal], and those at the first and last edge."""
        edges = self._edges
        nu = (edges[:-1, None] + np.diff(edges)[:, None] * filon.NODES).ravel()
        values = self._densities(signals, np.append(nu, edges[[0, -1]]))
        return nu, values[:-2], values[-2:]

    def _transform(self, values: Reals, times: Reals) -> Complexes:
        """[time, signal]: the integral over the panels of `values` exp(i nu t), over pi."""
        panels = values.reshape(-1, filon.ORDER, values.shape[1]).swapaxes(1, 2) + 0j
        total = np.zeros((len(times), values.shape[1]), complex)
        for start, width, samples in zip(self._edges, np.diff(self._edges), panels, strict=False):
            total += filon.Panels.from_samples(width, start[None], samples[None]).transform(times)
        return np.asarray(total / np.pi, complex)

    def _tail(self, times: Reals) -> tuple[Reals, Reals]:
        """Over pi, the integrals of cos(nu t) / nu^2 beyond the panels, sin(nu t) / nu within."""
        from scipy.special import sici

        end = self._edges[-1]
        phase = end * times[:, None]
        sine = sici(phase)[0]
        # Far out the two terms cancel, and the series in 1 / phase takes over.
        far = np.maximum(phase, 1e3)
        series = (2 * np.cos(far) / far - np.sin(far)) / far
        wing = np.where(phase < 1e3, np.cos(phase) - phase * (np.pi / 2 - sine), series)
        return wing / (np.pi * end), sine / np.pi

    def log_first_order_coherence(self, times: Reals) -> Complexes:
        """[time, mode]. The fluctuations are Gaussian, so this holds to all orders in them."""
        nu, values, (first, last) = self._sample_panels(Signals.sidebands(self.modes))
        blue, red, nu = values[:, 0::2], values[:, 1::2], nu[:, None]
        even, odd = (blue + red) / 2 - first[0::2], (blue - red) / (2 * nu)
        from_zero = np.append(0, times)
        wing, sine = self._tail(from_zero)
        cosines = self._transform(even / nu**2, from_zero).real
        cosines += wing * ((last[0::2] + last[1::2]) / 2 - self.linewidth)
        sines = self._transform((odd - odd[0]) / nu, from_zero).imag + odd[0] * sine
        return cosines[1:] - cosines[0] - self.linewidth * times[:, None] / 2 - 1j * sines[1:]

    def log_second_order_coherence(self, times: Reals) -> Reals:
        _, values, (_, last) = self._sample_panels(Signals.intensities(np.eye(self.modes)))
        wing = self._tail(times)[0] * last * self._edges[-1] ** 2
        return self._transform(values, times).real + wing
