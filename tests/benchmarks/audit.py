"""The CPU time of the whole audit from cold.

Run as `python -m tests.benchmarks.audit [OTHER_PYTHON]`. With the interpreter of another
installation, both audits run at once, so that they meet the same load, and the ratio is shown.
"""

import subprocess
import sys

AUDIT = "import time, symnoise; symnoise.verify(); print(time.process_time())"


def main(*others):
    pythons = (sys.executable, *others)
    runs = [subprocess.Popen([each, "-I", "-c", AUDIT], stdout=subprocess.PIPE) for each in pythons]
    times = []
    for python, run in zip(pythons, runs, strict=True):
        times.append(float(run.communicate()[0]))
        ratio = times[-1] / times[0]
        print(f"{python}: {times[-1]:.1f} s, {ratio:.2f} times the first", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
