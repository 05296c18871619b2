"""The shape of a record, in units of the laser's memory, and the windows that are laid over it."""

import numpy as np

from symnoise._support.arrays import Reals

RECORD = 16  # memories in each trajectory's record
STRETCH = 1.5  # of the second lag window, which checks the first
LAGS = 3  # memories over which correlations are kept: the whole of the second window
BLOCKS = 16  # per memory, over which phases are averaged before their diffusion is measured


def lag_window(flat: float, lags: int) -> Reals:
    """One up to the lag `flat`, then falling smoothly to zero at twice that.

    A correlation that has died by `flat` is transformed without bias, whereas the rounded windows
    of Welch's method broaden every peak.
    """
    return np.cos(np.pi / 2 * np.clip(np.arange(lags) / flat - 1, 0, 1)) ** 2


def record_taper(length: int) -> Reals:
    """Fades in and out over one memory, so that the ends of a record leak no noise."""
    edge = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.sin(np.pi / 2 * np.minimum(edge * RECORD / length, 1)) ** 2


def record_variance() -> float:
    """Relative variance of a spectrum from one record, at zero frequency, where it is largest."""
    memory = 256
    window, power = lag_window(memory, 2 * memory), record_taper(RECORD * memory) ** 2
    return float(4 * np.sum(window**2) * np.sum(power**2) / np.sum(power) ** 2)


def moment_lags(memory: int) -> np.ndarray:
    """The lags at which the three moments are measured: closer together where they oscillate."""
    return np.unique(np.round(memory * np.linspace(0, 1, 129) ** 2).astype(int))
