"""The CPU time of the whole audit from cold, and the lines that take the most of it.

Run as `python -m tests.benchmarks.audit [OTHER_PYTHON]`. With the interpreter of another
installation, both audits run at once, so that they meet the same load, and the ratio is shown.
"""

import json
import subprocess
import sys
import tempfile

AUDIT = """
import json, time
from symnoise.paper.audit import entries, run
times, judge = {}, entries.Auditor.entry
def timed(auditor, line):
    start = time.process_time()
    entry = judge(auditor, line)
    times[line.id] = time.process_time() - start
    return entry
entries.Auditor.entry = timed
run.verify()
print(json.dumps([time.process_time(), times]))
"""


def main(*others):
    pythons, totals = (sys.executable, *others), []
    with tempfile.TemporaryDirectory() as elsewhere:
        runs = [
            subprocess.Popen([python, "-I", "-c", AUDIT], stdout=subprocess.PIPE, cwd=elsewhere)
            for python in pythons
        ]
        for python, run in zip(pythons, runs, strict=True):
            total, times = json.loads(run.communicate()[0])
            slowest = sorted(times, key=times.get, reverse=True)[:5]
            print(f"{python}: {total:.1f} s;", ", ".join(f"{x} {times[x]:.1f} s" for x in slowest))
            totals.append(total)
    for total in totals[1:]:
        print(f"{total / totals[0]:.2f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
