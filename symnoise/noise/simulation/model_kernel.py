"""The loop around a model's compiled step: its random numbers, its past and its records."""

import functools
import hashlib
import inspect
import math
from collections.abc import Callable

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core.base import BaseContext
from numba.core.compiler_lock import global_compiler_lock
from numba.core.typing import Signature
from numba.extending import intrinsic
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise.noise.simulation import normals
from symnoise.noise.simulation.kernel import compile_cached
from symnoise.noise.simulation.normals import Streams, fill_normals, seeded_streams
from symnoise.noise.simulation.program import ENTRY, LANES, Program, turn_planes

_CACHE_LINE = 64
_LARGEST = 1e60  # its fourth power still fits a double
_MOST_QUENCHES = 8
_ROOT_HALF = np.float32(math.sqrt(0.5))


class ModelEnsemble:
    """`LANES` independent trajectories, which start from the steady state.

    With `merged` 2, a step gets the noise of two steps of an ensemble with the same seed and batch.
    """

    def __init__(self, program: Program, seed: int, batch: int = 0, merged: int = 1) -> None:
        self.program, self.streams, self._merged = program, seeded_streams(seed, batch), merged
        self._engine, self._address = _compile_step(program.code)
        self.work = _aligned_zeros((len(program.initial), LANES), np.float64)
        self.work[:] = program.initial[:, None]
        self._normals = _aligned_zeros((2, 2 * math.ceil(program.normals / 2), LANES), np.float32)
        self._history = np.empty(program.history_shape)
        self._history[:] = program.initial[program.taps[:, 0], None, None]
        self._variables, self._steps = len(program.phases.start), 0

    def record(self, samples: int, stride: int, *, silent: bool = False) -> Reals:
        """Take `stride` steps for each sample. Returns [lane, sample, column].

        The columns hold each channel's triangular mean over the last two intervals, which keeps
        what lies beyond the band from folding into it, and then each channel's last value.
        The first sample's means are incomplete.
        """
        program, merged = self.program, 0 if silent else self._merged
        records = np.empty((LANES, samples, 2 * program.channels))
        self._normals[:] = 0
        past = (self._history, program.taps, program.fractions, self._steps)
        noise = (self.streams, *self._normals, merged)
        _advance(self._address, self.work, *noise, *past, self._variables + 1, int(stride), records)
        self._steps += samples * stride
        return records

    @property
    def negative_share(self) -> Reals:
        return self.work[self._variables] / self._steps

    def count_diverged(self, records: Reals) -> int:
        extremes = (records.max(axis=(1, 2)), records.min(axis=(1, 2)))
        sizes = self.program.sizes[:, None]
        final = self.work[: len(sizes)] / sizes
        return int((~(np.abs(np.vstack([*extremes, final])) < _LARGEST)).any(axis=0).sum())

    @np.errstate(all="ignore")
    def find_hops(self, steps: int) -> NDArray[np.bool_]:
        """Switch the noise off, and see which trajectories do not return to the steady state.

        This finds any other attractor, whether or not the search for steady states came upon it.
        """
        spread = np.sqrt(np.mean(self._departures() ** 2, axis=1, keepdims=True))
        for _ in range(_MOST_QUENCHES):
            self.record(1, steps, silent=True)
            away = (~(self._departures() <= 0.3 * spread + 1e-9)).any(axis=0)
            if not away.any():
                break
        return away

    def _departures(self) -> Reals:
        """From the steady state, apart from its free phases, relative to each variable's size."""
        phases, sizes = self.program.phases, self.program.sizes
        values = list(self.work[: len(sizes)])
        upright = np.array(turn_planes(values, phases.find_turns(values, lambda x: x**-0.5), -1))
        departures = np.abs(upright - phases.start[: len(sizes), None]) / sizes[:, None]
        departures[phases.angles] = 0
        return departures


def _aligned_zeros(shape: tuple[int, ...], kind: type) -> np.ndarray:
    size = math.prod(shape) * np.dtype(kind).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(kind).reshape(shape)


@functools.lru_cache(maxsize=8)
def _compile_step(code: str) -> tuple[binding.ExecutionEngine, int]:
    """Machine code for this processor. It lives as long as its engine does."""
    with global_compiler_lock:  # LLVM's context is shared with Numba
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        machine = binding.Target.from_default_triple().create_target_machine(
            binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten(), jit=True
        )
        module = binding.parse_assembly(code)
        module.triple, module.data_layout = binding.get_process_triple(), str(machine.target_data)
        module.verify()
        engine = binding.create_mcjit_compiler(module, machine)
        engine.finalize_object()
        return engine, engine.get_function_address(ENTRY)


@intrinsic
def _call_step(
    _context: object, address: types.Type, work: types.Type, kicks: types.Type
) -> tuple[Signature, Callable[..., None]]:
    """Call the function at an address, so that one cached loop serves every model."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, arguments: list[ir.Value]
    ) -> None:
        arrays = zip(signature.args[1:], arguments[1:], strict=True)
        data = [context.make_array(kind)(context, builder, array).data for kind, array in arrays]
        kind = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in data])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), data)

    return types.void(address, work, kicks), emit


def _compile(inlined_sources: str) -> Callable[..., str]:
    def advance(
        address: int,
        work: Reals,
        streams: Streams,
        kicks: NDArray[np.float32],
        spare: NDArray[np.float32],
        merged: int,
        history: Reals,
        taps: NDArray[np.int64],
        fractions: Reals,
        clock: int,
        first_channel: int,
        stride: int,
        records: Reals,
    ) -> str:
        channels, length = records.shape[2] // 2, history.shape[1]
        rising, weight = np.zeros((channels, LANES)), 1 / stride**2
        for sample in range(records.shape[1]):
            for _ in range(stride):
                if merged:
                    for pair in range(len(kicks) // 2):
                        fill_normals(streams, kicks, 2 * pair)
                if merged == 2:
                    for pair in range(len(kicks) // 2):
                        fill_normals(streams, spare, 2 * pair)
                    for row in range(len(kicks)):
                        for lane in range(LANES):
                            kicks[row, lane] = (kicks[row, lane] + spare[row, lane]) * _ROOT_HALF
                for tap in range(len(taps)):
                    source, target, lag = taps[tap, 0], taps[tap, 1], taps[tap, 2]
                    now, near = clock % length, (clock - lag) % length
                    far, fraction = (clock - lag - 1) % length, fractions[tap]
                    for lane in range(LANES):
                        history[tap, now, lane] = work[source, lane]
                    for lane in range(LANES):
                        value = history[tap, near, lane]
                        work[target, lane] = value + fraction * (history[tap, far, lane] - value)
                _call_step(address, work, kicks)  # type: ignore[call-arg, arg-type]
                clock += 1
            for channel in range(channels):
                row = first_channel + 3 * channel
                for lane in range(LANES):
                    total, falling = work[row + 1, lane], work[row + 2, lane]
                    records[lane, sample, channel] = (rising[channel, lane] + falling) * weight
                    records[lane, sample, channels + channel] = work[row, lane]
                    rising[channel, lane] = stride * total - falling
                    work[row + 1, lane] = work[row + 2, lane] = 0.0
        return inlined_sources

    return compile_cached(advance)


_advance = _compile(hashlib.sha256(f"{LANES}{inspect.getsource(normals)}".encode()).hexdigest())
