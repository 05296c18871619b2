"""The steady state of slab_three_modes, against netSALT (pip install netsalt "pandas<3").

netSALT has no mirror, so it gets a slab twice as long, of which only the odd modes are kept. It
is also told where to look, which symnoise is not. Times are CPU times, child processes included.
"""

import contextlib
import io
import os

import numpy as np

import symnoise
from symnoise.salt import steady_state

INDEX, PUMP = 1.5, 0.7
SETTINGS = {
    "open_model": "open",
    "n_workers": 1,
    "dielectric_params": {
        "method": "uniform",
        "inner_value": INDEX**2,
        "loss": 0.0,
        "outer_value": 1.0,
    },
    "k_a": 40.0,
    "gamma_perp": 4.0,
    "k_min": 35.0,
    "k_max": 45.0,
    "k_n": 60,
    "alpha_min": 0.3,
    "alpha_max": 0.8,
    "alpha_n": 10,
    "quality_threshold": 1e-3,  # tighter values are slower
    "search_stepsize": 0.02,
    "max_steps": 1000,
    "max_tries_reduction": 50,
    "reduction_factor": 0.8,
    "D0_max": PUMP,
    "D0_steps": 10,
}


def import_netsalt():
    # Release 0.2.0 uses names that NumPy 2 has dropped.
    np.ComplexWarning, np.float, np.complex = np.exceptions.ComplexWarning, float, complex
    import netsalt

    return netsalt


def netsalt_modes(netsalt):
    """The frequencies that lase at the pump, and the first threshold."""
    import networkx

    graph, settings = networkx.path_graph(5), dict(SETTINGS)
    positions = np.array([[x, 0.0] for x in (-0.1, 0, 0.83, 2, 2.1)])
    netsalt.create_quantum_graph(graph, settings, positions=positions, noise_level=0)
    netsalt.set_dielectric_constant(graph, settings)
    netsalt.set_dispersion_relation(graph, netsalt.physics.dispersion_relation_pump)
    netsalt.update_parameters(graph, settings)
    modes = netsalt.find_modes(graph, netsalt.scan_frequencies(graph), threshold_abs=0.1)
    half_waves = np.round(modes["passive"].to_numpy().real * 2 * INDEX / np.pi)
    modes = modes[half_waves % 2 == 1].reset_index(drop=True)
    graph.graph["params"]["pump"] = np.array([0.0, 1, 1, 0])
    modes = netsalt.find_threshold_lasing_modes(modes, graph)
    competition = netsalt.compute_mode_competition_matrix(graph, modes)
    modes = netsalt.compute_modal_intensities(modes, PUMP, competition)
    lasing = modes["interacting_lasing_thresholds"].to_numpy() < PUMP
    omega = modes["threshold_lasing_modes"].to_numpy().real
    return np.sort(omega[lasing]), modes["lasing_thresholds"].min()


def symnoise_modes():
    state = steady_state(symnoise.load("slab_three_modes").system)
    return state.omega, state.first_threshold


def symnoise_modes_and_noise():
    """With the noise figures and the Maxwell-Bloch check, which netSALT does not compute."""
    state = symnoise.solve("slab_three_modes").steady_state
    return state.omega, state.first_threshold


def timed(name, action, repeats):
    times = []
    for _ in range(repeats):
        start = sum(os.times()[:4])
        with contextlib.redirect_stderr(io.StringIO()):
            omega, threshold = action()
        times.append(sum(os.times()[:4]) - start)
    print(f"{name}: {min(times):.2f} s; first threshold {threshold:.6f}; modes at {omega.round(3)}")
    return min(times)


if __name__ == "__main__":
    ours = timed("symnoise", symnoise_modes, 5)
    whole = timed("symnoise.solve", symnoise_modes_and_noise, 5)
    peer = import_netsalt()
    theirs = timed("netSALT", lambda: netsalt_modes(peer), 2)
    print(f"ratio {theirs / ours:.1f} (target: at least 10); {theirs / whole:.1f} for all of solve")
