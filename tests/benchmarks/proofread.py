"""How much of a manuscript is read and settled, how many planted slips are caught, and how fast.

    python -m tests.benchmarks.proofread [FILE...]

Without files it times 200 steps of its own. The baseline, SymPy's `parse_latex`, needs
antlr4-python3-runtime 4.11.
"""

import os
import random
import re
import shutil
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import sympy as sp

from symnoise.checks.proofreading.run import proofread
from tests.checks.proofreading.manuscripts import long_manuscript

PASSES = ("exact", "asymptotic")
EQUALITIES = ("=", r"\equiv", r"\approx", r"\simeq", ":=")
NOT_SCALAR = re.compile(
    r"\\(mathbf|mathbb|boldsymbol|bold|bm|vec|hat|nabla|dagger|otimes|begin\{(\w?matrix|array))"
    r"|\\(bra|ket|cup|cap|mid)\b|(\||vert)[^|]*\\rangle|\\langle[^>]*\|"
)
# Each changes the value of any expression in which it is made, outside a subscript.
SLIPS = (
    (r"(?<=[\w})\] ])\+(?= ?[\w\\(])", lambda found: "-"),
    (r"(?<![\^_])-(?= ?[\w\\(])", lambda found: "+"),
    (r"(?<![\w.])[2-8](?![0-9.])", lambda found: str(int(found[0]) + 1)),
    (r"\\frac\{", lambda found: r"2\cdot\frac{"),
)


def cpu_seconds():
    return sum(os.times()[:4])  # with the worker process


def is_scalar(step):
    return step.relation in EQUALITIES and not NOT_SCALAR.search(step.tex())


def plant(line, sign, rng):
    """The line with one slip after its relation sign, or None."""
    if line.count(sign) != 1:
        return None
    start = line.index(sign) + len(sign)
    hidden = re.sub(
        r"_(\{[^{}]*\}|.)|\\(label|tag|text\w*)\{[^{}]*\}"
        r"|\\q?quad.*|%.*|\\\\.*|\bO\(.*|[-+] ?\\.?dots",
        lambda found: " " * len(found[0]),
        line,
    )
    places = [(m, new) for old, new in SLIPS for m in re.compile(old).finditer(hidden, start)]
    if not places:
        return None
    found, new = rng.choice(places)
    return line[: found.start()] + new(found) + line[found.end() :]


def planted_slips(path, result, seed=0):
    """Each step that passed and got a slip, as it is judged then. No two are neighbours.

    A slip that only repeats an earlier one is rightly not blamed, but counts as missed.
    """
    rng, lines = random.Random(seed), path.read_text(errors="replace").split("\n")
    own = [step for step in result.steps if step.file == str(path)]
    crowded = Counter(step.line for step in own)
    chosen, last = [], -9
    for number, step in enumerate(own):
        is_free = step.verdict in PASSES and crowded[step.line] == 1 and number > last + 2
        if is_free and (changed := plant(lines[step.line - 1], step.relation, rng)):
            lines[step.line - 1], last = changed, number
            chosen.append(step.line)
    if not chosen:
        return [], []
    with tempfile.TemporaryDirectory() as folder:
        for other in (*path.parent.glob("*.tex"), *path.parent.glob("*.sty")):
            shutil.copy(other, folder)
        copy = Path(folder, path.name)
        copy.write_text("\n".join(lines))
        after = [step for step in proofread(copy).steps if step.file == str(copy)]
    expected = {*chosen, *(step.line for step in result.wrong)}
    strays = [step for step in after if step.verdict == "wrong" and step.line not in expected]
    return [step for step in after if step.line in chosen], strays


def baseline(step):
    """What `parse_latex` and one random point say: unread, differs or equal."""
    from sympy.parsing.latex import parse_latex

    try:
        with warnings.catch_warnings(action="ignore"):
            sides = [parse_latex(side, strict=True) for side in (step.left, step.right)]
        gap = (sides[0] - sides[1]).subs({sp.Symbol("pi"): sp.pi, sp.Symbol("e"): sp.E})
        if gap.has(sp.Integral, sp.Sum, sp.Limit, sp.Derivative):
            return "read"
        rng = random.Random(0)
        point = {x: rng.uniform(0.5, 1) for x in sorted(gap.free_symbols, key=str)}
        value = gap.subs(sp.Symbol("i"), sp.I).xreplace(point).evalf()
        return "read" if not value.is_number else "equal" if abs(value) < 1e-9 else "differs"
    except ImportError:
        raise
    except Exception:
        return "unread"


def share(part, whole):
    return f"{part} of {whole} ({100 * part / max(whole, 1):.0f}%)"


def survey(paths):
    steps, planted, strays = [], [], []
    for path in paths:
        start = cpu_seconds()
        result = proofread(path)
        print(f"{path}: {result.summary()} [{cpu_seconds() - start:.0f} s]", flush=True)
        steps += result.steps
        slips, others = planted_slips(path, result)
        planted, strays = planted + slips, strays + others
        groups = {"wrong": result.wrong, "stray": others}
        groups["missed"] = [step for step in slips if step.verdict != "wrong"]
        for word, group in groups.items():
            for step in group:
                print(f"  {word}, line {step.line}: {step.tex()}\n    {step.reason}", flush=True)
    scalar = list(filter(is_scalar, steps))
    for name, group in (("steps", steps), ("scalar equations", scalar)):
        counts = Counter(step.verdict for step in group)
        read = len(group) - counts["unread"]
        print(f"{name}: read {share(read, len(group))},", end=" ")
        print(f"settled {share(read - counts['undecided'], len(group))}: {dict(counts)}")
    caught = sum(step.verdict == "wrong" for step in planted)
    print(f"planted slips caught on their line: {share(caught, len(planted))}")
    print(f"other lines blamed for them: {len(strays)}", flush=True)
    sample = random.Random(0).sample(scalar, min(len(scalar), 200))
    found = [(step.verdict, baseline(step)) for step in sample]
    print("parse_latex, given the same sides with their macros expanded, on a sample:")
    print(f"  read {share(sum(x != 'unread' for _, x in found), len(found))}")
    print(
        f"  confirms {share(found.count(('exact', 'equal')), sum(x == 'exact' for x, _ in found))}"
    )
    print(
        f"  finds a difference in {sum(x != 'wrong' and y == 'differs' for x, y in found)} others"
    )


def speed():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.tex")
        path.write_text(long_manuscript(200))
        start = cpu_seconds()
        result = proofread(path)
    print(f"{result.summary()} in {cpu_seconds() - start:.1f} s of CPU (target: 60 s)")


if __name__ == "__main__":
    survey(list(map(Path, sys.argv[1:]))) if sys.argv[1:] else speed()
