"""The CPU time of `symnoise derive`, from start-up, on every model example and reference model.

python tests/benchmarks/derive.py [MODEL ...]
"""

import resource
import subprocess
import sys
from pathlib import Path

from symnoise.laser.examples import example_names, example_text

LIMIT = 30


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    files = sorted((Path(__file__).parents[1] / "reference" / "models").glob("*.toml"))
    examples = [name for name in example_names() if "[model" in example_text(name)]
    slowest = 0
    for model in sys.argv[1:] or [*examples, *map(str, files)]:
        start = cpu_seconds()
        command = [sys.executable, "-m", "symnoise", "derive", model, "--time-limit", "300"]
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds = cpu_seconds() - start
        slowest = max(slowest, seconds)
        print(
            f"{Path(model).name:28}{seconds:5.1f} s{run.stdout.count(chr(10)):6} lines", flush=True
        )
    print(f"slowest: {slowest:.1f} s, or {slowest / LIMIT:.2f} of the {LIMIT} s allowed")


if __name__ == "__main__":
    main()
