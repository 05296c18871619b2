"""Proofreading a manuscript, one chain of steps after another."""

import functools
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import sympy as sp

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike
from symnoise._support.time_limit import TimeLimit, TimeLimitError
from symnoise.checks.proofreading.algebra import OPERATIONS, names_in
from symnoise.checks.proofreading.chains import (
    EQUALITIES,
    Chain,
    Display,
    Link,
    is_blank,
    split_display,
)
from symnoise.checks.proofreading.claims import Claim
from symnoise.checks.proofreading.context import Context, Place, is_defining, is_name
from symnoise.checks.proofreading.judging import UNTESTED, judge_claim
from symnoise.checks.proofreading.macros import Expander
from symnoise.checks.proofreading.passages import Passage, explanation, split_passages
from symnoise.checks.proofreading.reading import Reader, trim
from symnoise.checks.proofreading.result import Finding, Proofreading, Step
from symnoise.checks.proofreading.source import Token, join_tokens
from symnoise.checks.proofreading.trial import definition_of
from symnoise.symbolic.parsing.limits import canonical

_DIFFERENTIAL_OF = re.compile(r"(?:\\mathrm\{d\}|^d)\s*(?:\(|\\left)")
_DIFFERENTIAL = re.compile(
    r"\\mathrm\{d\}|(?<![\\A-Za-z])d(?=[A-Za-z]|\\(?!sin|cos|tan|cdot|right)[A-Za-z])"
)
_DERIVATIVE_OPERATOR = re.compile(r"(?<![_^])(?<![_^]\{)\\(?:mathrm|operatorname)\{D\}")

Send = Callable[[str, object], None]
History = Sequence[list[Finding] | Finding]


def walk_manuscript(
    path: PathLike, seconds: float = 10, history: History = (), send: Send = lambda *_: None
) -> Proofreading:
    """`history` has, for each piece of work done before, what the judge found or why it failed."""
    expander = Expander(Path(path))
    passages = split_passages(expander.tokens(), expander.notes)
    displays = [split_display(each.display, each.environment) for each in passages]
    mathematics = [join_tokens(x) for each in passages for x in (each.display, *each.inline)]
    walk = _Walk(Context(Reader(mathematics)), TimeLimit(seconds), history, send)
    send("total", sum(len(chain.links) for each in displays for chain in each.chains))
    for number, (passage, display) in enumerate(zip(passages, displays, strict=True)):
        following = passages[min(number + 1, len(passages) - 1)]
        walk.enter(number, passage, explanation(passage, following), display)
        for chain in display.chains:
            walk.follow(chain)
    notes = (f"{token.file}:{token.line}: warning: {note}" for token, note in expander.notes)
    return Proofreading(os.fspath(path), tuple(walk.steps), tuple(dict.fromkeys(notes)))


@dataclass
class _Thread:
    """A chain so far. `subject` is the name that it defines, and `sound` what preceded a slip."""

    last: str = ""
    steps: int = 0
    subject: sp.Expr | None = None
    sound: tuple[str, int] | None = None


class _Walk:
    def __init__(self, context: Context, limit: TimeLimit, history: History, send: Send) -> None:
        self.context, self.limit = context, limit
        self.steps: list[Step] = []
        self._thread = _Thread()
        self._words = self._doubt = ""
        self._skips = False
        self._stated: dict[sp.Expr, dict[sp.Expr, int]] = {}  # each name's right sides and lines
        self._blamed: dict[tuple[sp.Expr, sp.Expr], Place] = {}  # by the name and its wrong value
        self._history, self._send = iter(history), send
        self._replayed: Iterator[Finding] = iter(())
        self._found: list[Finding] = []

    def enter(self, number: int, passage: Passage, rest: Passage, display: Display) -> None:
        context = self.context
        context.enter(number, passage.section)
        for comment in passage.declarations:
            failure = self._guarded(functools.partial(self._declare, comment))
            if failure.reason:
                raise InputError(f"{comment.file}:{comment.line}: {failure.reason}")
        self._skips, context.skips = context.skips, context.skips and not display.chains

        def learn() -> Finding:
            context.learn_prose(passage)
            context.learn_prose(rest)
            for remark in filter(None, display.remarks):
                context.at_line(remark[0].line)
                context.learn(remark)
            return Finding("definition")

        self._guarded(learn)
        self._words = f"{passage.words.rstrip(' .:')} {display.words} {rest.words}"
        is_modular = re.search(r"\\[pb]?mod\b|\bmod\b", join_tokens(passage.display))
        self._doubt = "it may be a congruence" if is_modular else ""

    def _declare(self, comment: Token) -> Finding:
        self.context.declare(comment)
        return Finding("definition")

    def _guarded(self, work: Callable[[], Finding]) -> Finding:
        earlier = next(self._history, None)
        if isinstance(earlier, Finding):
            return earlier
        self._replayed, self._found = iter(earlier or ()), []
        record: list[Finding] | Finding = self._found
        try:
            found = self.limit.run(work)
        except TimeLimitError:
            reason = f"it was not settled in {self.limit.seconds:g} s"
            found = record = Finding("undecided", reason, "A longer time limit may settle it.")
        except InputError as error:
            found = record = Finding("undecided", str(error))
        except Exception as error:  # SymPy fails in many ways, and one step must not end the run
            found = record = Finding("undecided", f"the algebra failed ({type(error).__name__})")
        self._send("found" if earlier is None else "replayed", record)
        return found

    def _judge_claim(self, claim: Claim) -> Finding:
        found = next(self._replayed, None) or judge_claim(self.context, claim)
        self._found.append(found)
        return found

    def follow(self, chain: Chain) -> None:
        if not is_blank(chain.first):
            self._thread = _Thread(trim(join_tokens(chain.first)))
        for link in chain.links:
            thread, right = self._thread, trim(join_tokens(link.right))
            self.context.at_line(link.sign.line)
            found = self._guarded(functools.partial(self._judge, chain, link, right))
            sign, left = link.sign, thread.last
            step = Step(
                sign.file, sign.line, left=left, relation=sign.text, right=right, **vars(found)
            )
            self.steps.append(step)
            is_suspect = found.verdict == "wrong" or found.reason.startswith("the sides differ,")
            thread.sound = (thread.last, link.sign.line) if is_suspect else None
            thread.last, thread.steps = right, thread.steps + 1
            if link.kind not in EQUALITIES:
                thread.subject = None
            self._send("step", None)

    def _judge(self, chain: Chain, link: Link, right: str) -> Finding:
        context, thread = self.context, self._thread
        if unread := self._unread(thread.last, right):
            with suppress(InputError):
                target = context.reader.read(thread.last).expression
                if not thread.steps and is_name(target) and link.kind in EQUALITIES:
                    context.definitions.pop(target.name, None)
                    thread.subject = target
            return unread
        first, second = (
            side.expression for side in next(context.reader.readings(thread.last, right))
        )
        if link.kind not in EQUALITIES:
            is_condition = all(x.kind not in (*EQUALITIES, "other") for x in chain.links)
            if is_condition and len(chain.links) <= 2:
                context.learn_order(first, link.kind, second)
            return Finding("undecided", "only equations and approximations are checked")
        role = "rewriting" if thread.steps else "opening"
        claim = Claim(
            thread.last, right, role, link.kind == "approx", self._words, link.doubt or self._doubt
        )
        if "d" in names_in(first) | names_in(second):
            if _DIFFERENTIAL_OF.search(f"{thread.last} {right}"):
                return Finding("undecided", "the differential of an expression is not worked out")
            if len(_DIFFERENTIAL.findall(f"{thread.last} {right}")) > 1:
                claim = replace(claim, doubt="d may mark a differential")
        if _DERIVATIVE_OPERATOR.search(f"{thread.last} {right}"):
            claim = replace(claim, doubt="an upright D may mark a derivative")
        if chain.is_implied:
            claim = replace(claim, words=f"{claim.words} so that")
        if self._skips:
            claim = replace(claim, doubt="a comment asks to skip it")
        if not thread.steps and link.kind != "defines" and context.is_evaluation(first):
            claim = replace(claim, role="evaluating")
        elif not thread.steps and is_name(first) and first.name not in names_in(second):
            return self._name(claim, link, first, second)
        is_named = is_name(second) and second.name not in names_in(first)
        if is_named and link.kind == "defines":
            context.define(second, first, is_explicit=True)
            return Finding("definition", f"of {second}")
        found = self._against_earlier(self._check(claim), first, second)
        if is_named and found.verdict == "undecided" and second.name not in context.definitions:
            context.define(second, first)
        else:
            self._remember(found, first, second, link)
        return found

    def _against_earlier(self, found: Finding, left: sp.Expr, right: sp.Expr) -> Finding:
        """A general solution that a special case hardly tests must be as it was stated before."""
        if not is_name(left):
            return found
        stated = self._stated.setdefault(left, {})
        alike = [x for x in stated if names_in(x) == names_in(right)]
        if UNTESTED in found.reason and alike and canonical(right) not in map(canonical, alike):
            reason = f"it is not as on line {stated[alike[0]]}, and holds in a special case"
            return Finding("undecided", f"{reason}: {found.reason}")
        stated.setdefault(right, self.context.place.line)
        return found

    def _unread(self, left: str, right: str) -> Finding | None:
        side = "left"
        try:
            self.context.reader.take_note(left)
            side = "right"
            next(self.context.reader.readings(left, right))
            with suppress(InputError):
                self.context.reader.take_note(right)
        except InputError as error:
            reason = re.sub(r"^cannot read the formula (at character \d+, )?", "", str(error))
            if reason.endswith("understood here"):
                reason += ": if it is a macro, proofread the file that defines it"
            elif reason.startswith("nothing here varies by site"):
                reason = "a sum needs its index, and an integral its differential"
            reason = f"at {reason}" if reason.startswith("'") else reason
            return Finding("unread", f"on the {side}, {reason}")
        return None

    def _name(self, claim: Claim, link: Link, target: sp.Expr, body: sp.Expr) -> Finding:
        """A step whose left side is a name defines it, or repeats what it means."""
        context, self._thread.subject = self.context, target
        is_explicit = link.kind == "defines" or is_defining(claim.words)
        found = Finding("undecided")
        if link.kind != "defines":
            found = self._judge_claim(replace(claim, role="restating"))
        known = context.definitions.get(target.name)
        if found.verdict == "wrong" and is_explicit:
            found = Finding("undecided")
        slip = self._blamed.get((target, body))
        if found.verdict == "exact" and slip and slip.passage != context.place.passage:
            return Finding("undecided", f"it repeats the value that is wrong on line {slip.line}")
        if found.verdict == "wrong":
            self._blamed[target, body] = context.place
            if known is None and (known := definition_of(context, target.name)):
                context.definitions[target.name] = known  # as of f', from f: it stays in front
        if found.verdict != "undecided":
            if known is None:
                context.define(target, body)
            else:
                context.add_form(target, body, in_front=False)
            return found
        is_held = known and known.is_explicit and known.place.section == context.place.section
        if is_held and not is_explicit:
            self._thread.subject = None
            context.add_law(target, body)
            return found
        context.define(target, body, is_explicit=is_explicit)
        is_in_doubt = found.reason.startswith(("the sides ", "for small"))
        if is_in_doubt and not (is_explicit or body.is_Number):
            return found
        if link.kind == "approx":
            return (
                found
                if known
                else Finding("undecided", f"{target} has no definition to test it against")
            )
        earlier = f", in place of that on line {known.place.line}" if known else ""
        return Finding("definition", f"of {target}{earlier}")

    def _check(self, claim: Claim) -> Finding:
        """A step that undoes the slip before it is not blamed as well."""
        found = self._judge_claim(claim)
        if found.verdict in ("wrong", "undecided") and self._thread.sound:
            before, line = self._thread.sound
            again = self._judge_claim(replace(claim, left=before))
            is_blamed = self.steps[-1].verdict == "wrong"
            if again.verdict == "exact" and found.verdict == "wrong" and not is_blamed:
                self._blame_previous(found)
            if again.verdict in ("exact", "asymptotic") and self.steps[-1].verdict == "wrong":
                reason = f"against the expression before the slip on line {line}: {again.reason}"
                return replace(again, reason=reason)
        return found

    def _blame_previous(self, found: Finding) -> None:
        """What stands between two equal expressions, and differs from them, is a slip."""
        example = found.counterexample
        example = example and replace(example, formula=example.derived, derived=example.formula)
        reason = "the right side differs from the expressions before and after it, which are equal"
        self.steps[-1] = replace(
            self.steps[-1], verdict="wrong", reason=reason, counterexample=example
        )

    def _remember(self, found: Finding, left: sp.Expr, right: sp.Expr, link: Link) -> None:
        context, subject = self.context, self._thread.subject
        if subject is not None and found.verdict == "wrong":
            self._blamed[subject, right] = context.place
        if subject is not None and subject.name in context.definitions:
            is_simpler = (
                found.verdict == "exact" and left.has(*OPERATIONS) and not right.has(*OPERATIONS)
            )
            context.add_form(subject, right, in_front=is_simpler)
        elif subject is not None and subject.name not in names_in(right):
            context.define(subject, right)
        if found.verdict == "undecided" and link.kind != "approx":
            context.add_law(left, right)
