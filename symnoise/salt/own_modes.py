"""The oscillator coefficients of lasing modes that another SALT solver found."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from symnoise._generated.gain import hole_weight
from symnoise._support.arrays import Complexes
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.files import PathLike
from symnoise.laser.cavity import Gain, Noise
from symnoise.laser.oscillator import Oscillator
from symnoise.salt.core.coefficients import SampledModes, describe
from symnoise.salt.core.limits import fastest_rate
from symnoise.salt.core.state import SteadyState
from symnoise.salt.own_arrays import Arrays, check_arrays, read_archive

_TOLERANCE = 1e-2  # of the checks that the arrays are a steady state
_NEGLIGIBLE_TAIL = 1e-3
_DOUBTFUL_PETERMANN, _HOPELESS_PETERMANN = 1e2, 1e4
_NORMALIZATION = "Are the fields normalized so that |a0 E|^2 = 1 halves the inversion at omega_a?"


def oscillator_from_modes(
    source: PathLike | Mapping[str, ArrayLike] | None = None, /, **arrays: ArrayLike
) -> Oscillator:
    """The coefficients of the noise theory, from lasing modes sampled on any grid.

    Parameters
    ----------
    source : path or mapping, optional
        An .npz file or a mapping that holds the arrays.
    **arrays : array_like
        Arrays that add to or override those of `source`, in normalized units (c = 1, angular
        rates). Required: ``omega``, ``fields``, ``weights``, ``eps``, ``profile``, and the numbers
        ``omega_a``, ``gamma_perp``, ``gamma_par``, ``pump`` and ``hbar``. Optional: ``a0``,
        ``tail``, ``eps_slope``, ``inversion``, ``henry_alpha``, and ``n_sp`` or
        ``atom_density``.

    Returns
    -------
    Oscillator
        With the modes numbered by rising frequency, and the pumped points as sites.

    Raises
    ------
    InputError
        If an array is missing, or has the wrong shape or sign.
    PhysicsError
        If the modes are degenerate.

    Examples
    --------
    A uniform mode, whose saturated gain equals the absorption:

    >>> import symnoise
    >>> mode = dict(omega=10, fields=[2**0.5], weights=[1], eps=12 + 1e-3j, profile=1)
    >>> gain = dict(omega_a=10, gamma_perp=1, gamma_par=1e-5, pump=3e-3, hbar=1e-6)
    >>> print(f"{symnoise.oscillator_from_modes(mode, **gain).gamma[0]:.2g}")
    3e-05
    """
    if source is None or isinstance(source, Mapping):
        return _oscillator(check_arrays({**(source or {}), **arrays}))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"modes come from an .npz file or a mapping, not {type(source).__name__}")
    try:
        return _oscillator(check_arrays(read_archive(Path(source).expanduser()) | arrays))
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None


def _oscillator(arrays: Arrays) -> Oscillator:
    number = {name: float(array) for name, array in arrays.items() if not array.ndim}
    atoms = (number[name] for name in ("omega_a", "gamma_perp", "gamma_par", "pump"))
    gain = replace(Gain(*atoms), henry_alpha=number.get("henry_alpha", 0.0))
    noise = Noise(number["hbar"], number.get("n_sp", 1.0), number.get("atom_density"))
    sampled, copies = _sample_modes(arrays)
    with np.errstate(all="ignore"):  # a norm of zero is refused below
        _require_standing_waves(sampled)
        state = describe(gain, noise, sampled)
    assert state.oscillator is not None
    if "inversion" in arrays:
        _require_same_inversion(state, arrays["inversion"][arrays["weights"] != 0])
    _require_apart(state, state.oscillator)
    has_tail = "tail" in arrays or bool(arrays["weights"].imag.any())
    for doubt in (*state.doubts, *_balance_doubts(gain, sampled, state, has_tail)):
        warn(doubt)
    gamma, c = state.oscillator.gamma, state.oscillator.c
    merged = c.reshape(copies, -1, *c.shape[1:]).sum(axis=0)
    return replace(state.oscillator, gamma=gamma[: len(merged)], c=merged)


def _sample_modes(arrays: Arrays) -> tuple[SampledModes, int]:
    """Scalar modes with the same coefficients, and how many times they hold each point."""
    order, used = np.argsort(arrays["omega"]), arrays["weights"] != 0
    weights, zeros = arrays["weights"][used], np.zeros(len(order))
    a0 = arrays.get("a0", zeros + 1)[order]
    # A complex weight enters only the norm, where its phase may as well be the field's.
    light = arrays["fields"][order][:, used] * a0[:, None, None]
    light = _scalar_copies(light * np.exp(0.5j * np.angle(weights))[:, None])
    copies = light.shape[1] // len(weights)
    eps, slope = (
        np.tile(array[order][:, used], copies)
        for array in (arrays["eps"], arrays.get("eps_slope", 0 * arrays["eps"]))
    )
    sampled = SampledModes(
        points=np.empty(0),
        weights=np.tile(np.abs(weights) / copies, copies),
        profile=np.tile(arrays["profile"][used], copies),
        omega=arrays["omega"][order],
        light=light,
        eps=eps,
        eps_slope=slope,
        tail=arrays.get("tail", zeros)[order] * a0**2 + 0j,
        output_intensity=zeros,
    )
    return sampled, copies


def _scalar_copies(vectors: Complexes) -> Complexes:
    """Two scalars for each vector, each as intense as it is, whose squares average to E . E.

    Every coefficient is linear in E . E and otherwise depends on the intensity alone, so the scalar
    formulas are then exact for an isotropic medium.
    """
    if vectors.shape[2] == 1:
        return vectors[..., 0]
    intensity, square = np.sum(np.abs(vectors) ** 2, axis=2), np.sum(vectors**2, axis=2)
    spread = np.arccos(np.minimum(np.abs(square) / np.maximum(intensity, 1e-300), 1))
    phases = (np.angle(square) + spread, np.angle(square) - spread)
    return np.hstack([np.sqrt(intensity) * np.exp(0.5j * phase) for phase in phases])


def _require_standing_waves(sampled: SampledModes) -> None:
    """A travelling or circularly polarized wave is one of a degenerate pair, and has no norm."""
    energy = np.abs(sampled.eps) * sampled.weights * sampled.light
    square = np.sum(energy * sampled.light, axis=1) + sampled.tail / (2 * sampled.omega)
    petermann = np.abs(np.sum(energy * sampled.light.conj(), axis=1) / square) ** 2
    mode = int(petermann.argmax())
    figure = f"mode {mode} has a Petermann factor of about {petermann[mode]:.2g}"
    if not petermann[mode] < _HOPELESS_PETERMANN:
        raise PhysicsError(
            f"{figure}: it is a travelling wave or one of a degenerate pair, and the noise theory"
            " holds only for non-degenerate modes"
        )
    if petermann[mode] > _DOUBTFUL_PETERMANN:
        warn(f"{figure}, and may be nearly degenerate, where the noise theory does not hold")


def _require_apart(state: SteadyState, oscillator: Oscillator) -> None:
    name, rate = fastest_rate(oscillator)
    if (spacing := np.diff(state.omega).min(initial=np.inf)) < rate:
        raise PhysicsError(
            "the modes are degenerate or nearly so, where the noise theory does not hold: two are"
            f" {spacing:.3g} apart, which is less than the {name}, {rate:.3g}"
        )


def _require_same_inversion(state: SteadyState, theirs: np.ndarray) -> None:
    """Compared by the depth of the holes, which is in proportion to the intensity."""
    weights, pumping, ours = (
        array[: len(theirs)]
        for array in (state.weights, state.pump * state.profile, state.inversion)
    )
    error = (weights @ np.abs(ours - theirs)) / (weights @ np.minimum(ours, pumping - ours))
    if not error < _TOLERANCE:
        raise InputError(
            f"the holes that the fields burn differ from those in inversion by {error:.2g}"
            f" (relative). {_NORMALIZATION}"
        )


def _balance_doubts(
    gain: Gain, sampled: SampledModes, state: SteadyState, has_tail: bool
) -> list[str]:
    """What the gain gives and the cavity does not absorb leaks out, and bounds the norm's tail."""
    intensity = state.weights * np.abs(state.fields) ** 2
    line = hole_weight(state.omega, gain.omega_a, gain.gamma_perp)[0]
    gained, absorbed = line * (intensity @ state.inversion), np.sum(intensity * sampled.eps.imag, 1)
    doubts = []
    if (loss := np.max(absorbed / gained)) > 1 + _TOLERANCE:
        doubts.append(
            f"these modes are no steady state: one absorbs {loss:.3g} times what the saturated gain"
            f" gives it. {_NORMALIZATION}"
        )
    share = np.max(state.omega * (gained - absorbed) / np.abs(state.norm))
    if share > _NEGLIGIBLE_TAIL and not has_tail:
        doubts.append(
            f"light leaves the grid, so the norm may be wrong by {share:.1g} (relative), and the"
            " linewidth by twice that: give tail, or the absorbing layer with complex weights"
        )
    return doubts
