"""Progress bars on standard error."""

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm


def progress_bar(total: int, description: str, *, shown: bool, done: int = 0) -> "tqdm":
    """A tqdm bar, to be used as a context manager. Work under a second shows nothing."""
    from tqdm import tqdm

    return tqdm(
        total=total,
        initial=done,
        desc=description,
        disable=not shown,
        delay=1,
        leave=False,
        mininterval=0.2 if sys.stderr.isatty() else 5,
    )
