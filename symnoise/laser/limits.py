"""How large a laser's description may be. Each limit is checked before the memory is taken."""

from symnoise._support.errors import InputError

FILE_BYTES = 64_000_000
NESTING = 24
ARRAY_NUMBERS = 10_000_000
NUMBER_CHARACTERS = 1_100
LAYERS = 2_000_000
DISTINCT_LAYERS = 20_000
TABLE_ROWS = 100_000
SHAPES = 10_000
WAVELENGTHS_1D = 100_000_000
RESOLVED_WAVELENGTHS = 10_000
WAVELENGTHS_2D = 100
# Products of several numbers of this size still fit in a double.
MAGNITUDE = 1e100


def require_within(size: float, limit: int, what: str, advice: str = "") -> None:
    """`what` is the complaint, with `{}` for the size."""
    if size > limit:
        shown = f"{size:,.0f}" if size < 1e15 else "over 1e15"
        message = f"{what.replace('{}', shown)}, and the limit is {limit:,}"
        raise InputError(f"{message}: {advice}" if advice else message)
