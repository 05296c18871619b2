"""What a manuscript has said so far: definitions, laws, conditions and limits."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError
from symnoise.checks.proofreading.algebra import Meaning, names_in
from symnoise.checks.proofreading.chains import Chain, split_statements
from symnoise.checks.proofreading.passages import INLINE, Passage
from symnoise.checks.proofreading.reading import Reader, trim
from symnoise.checks.proofreading.source import Token, join_tokens, tokenize
from symnoise.symbolic.parsing import symbol_name
from symnoise.symbolic.parsing.limits import canonical

KINDS = ("complex", "real", "positive", "integer")
DECLARATIONS = (*KINDS, "matrix", "function", "small", "large", "assume", "forget", "skip")
_SYNONYMS = {"matrices": "matrix", "functions": "function", "integers": "integer"}
_SYNONYMS |= {"operator": "matrix", "operators": "matrix", "ignore": "skip"}
_MOST_FORMS = 4
_MOST_LAWS = 12
_SETS = {"R": "real", "C": "complex", "Z": "integer", "N": "integer"}
_MEMBER = re.compile(
    r"(?P<names>.+?)\\in\s*(?:\\math(?:bb|bf)\s*\{?(?P<set>[RCZN])\}?(?P<plus>\s*[_^]\{?[+>].*)?"
    r"|(?:\\left)?[(\[](?P<lower>[^,]+),(?P<upper>[^,]+?)(?:\\right)?[)\]])$"
)
_TENDS = re.compile(r"(.+?)\\(?:to|rightarrow)\s*(0|\+?\s*\\infty)(?:\^\{?\+\}?)?$")
_ADJECTIVES = r"(complex|real|positive|integer|small|large|matri[xc]|operator|vector)"
_BEFORE = re.compile(
    rf"\b{_ADJECTIVES}(?:e?s)?(?:[ -](?:numbers?|valued|constants?|parameters?|amplitudes?"
    rf"|values of|enough))?\s*(?:{INLINE}(?:,| and|, and)\s*)*$"
)
_AFTER = re.compile(
    rf"(?:(?:,| and|, and)\s*{INLINE})*\s*(?:is|are|be)\s+(?:(?:an?|the|very|both)\s+)?"
    rf"{_ADJECTIVES}(?!\w*\s+(?:part|element|conjugate|compared|than))"
)
_DEFINING = re.compile(r"\b(defin\w+|denot\w+|introduc\w+|abbreviat\w+)\b[^.]*$", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """A passage's number and section, and a line in it."""

    passage: int
    section: int
    line: int


@dataclass(frozen=True)
class Definition:
    """`forms` are the expressions that it was said to equal, with or without a slip between."""

    forms: tuple[Meaning, ...]
    place: Place
    is_explicit: bool = False

    @property
    def is_number(self) -> bool:
        return self.forms[0].body.is_number


@dataclass(frozen=True)
class Statement:
    """An expression that vanishes (a law), is positive (a condition), or is small (a limit)."""

    expression: sp.Expr
    place: Place
    is_declared: bool = False


@dataclass
class Context:
    reader: Reader
    place: Place = Place(0, 0, 0)
    definitions: dict[str, Definition] = field(default_factory=dict)  # the newest last
    laws: list[Statement] = field(default_factory=list)
    conditions: list[Statement] = field(default_factory=list)
    limits: list[Statement] = field(default_factory=list)
    kinds: dict[str, str] = field(default_factory=dict)
    declared: set[str] = field(default_factory=set)
    stale: set[str] = field(default_factory=set)  # whose kinds were stated in earlier sections
    noncommuting: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    skips: bool = False

    def enter(self, number: int, section: int) -> None:
        if section != self.place.section:
            self.stale = set(self.kinds) - self.declared
            defined = {x for x, known in self.definitions.items() if known.forms[0].parameters}
            self.reader.functions = self.functions | defined
        self.place = Place(number, section, self.place.line)

    def at_line(self, line: int) -> None:
        self.place = replace(self.place, line=line)

    def define(self, target: sp.Expr, body: sp.Expr, *, is_explicit: bool = False) -> None:
        """An earlier meaning stays as a further form: both may be true."""
        earlier = self.definitions.pop(target.name, None)
        forms = (
            Meaning(body, target.args),
            *(earlier.forms if earlier and not is_explicit else ()),
        )
        forms = tuple(x for n, x in enumerate(forms) if not (n and x.body.is_number))
        self.definitions[target.name] = Definition(forms[:_MOST_FORMS], self.place, is_explicit)

    def is_evaluation(self, expression: sp.Expr) -> bool:
        """Whether it is a defined function at other arguments than those that define it."""
        known = (
            self.definitions.get(expression.name) if isinstance(expression, AppliedUndef) else None
        )
        meaning = known.forms[0] if known else Meaning(expression)
        is_function = bool(meaning.parameters) and meaning.body.has(*meaning.parameters)
        return is_function and meaning.parameters != expression.args

    def add_form(self, target: sp.Expr, body: sp.Expr, *, in_front: bool) -> None:
        if (known := self.definitions.get(target.name)) and target.name not in names_in(body):
            new = Meaning(body, target.args)
            first, *rest = known.forms
            forms = (new, first, *rest) if in_front else (first, new, *rest)
            self.definitions[target.name] = replace(known, forms=forms[:_MOST_FORMS])

    def add_law(self, left: sp.Expr, right: sp.Expr) -> None:
        law = Statement(canonical(left) - canonical(right), self.place)
        self.laws = [*self.laws[-_MOST_LAWS:], law]

    def learn_prose(self, passage: Passage) -> None:
        around = passage.words.split(INLINE)
        for number, tokens in enumerate(passage.inline):
            if not tokens or len(tokens) > 400:
                continue
            self.at_line(tokens[0].line)
            before, after = INLINE.join(around[: number + 1]), INLINE.join(around[number + 1 :])
            if adjective := _BEFORE.search(before[-80:]) or _AFTER.match(after):
                self._learn_adjective(adjective[1], join_tokens(tokens))
            self.learn(tokens, is_explicit=bool(_DEFINING.search(before[-60:])))

    def _learn_adjective(self, word: str, names: str) -> None:
        with suppress(InputError):
            if word in ("small", "large", *KINDS):
                self._apply(word, names, is_declared=False)
            else:
                self.noncommuting.update(_names(names))

    def learn(self, tokens: list[Token], *, is_explicit: bool = False) -> None:
        """From mathematics that is no step. What cannot be read tells nothing."""
        with suppress(InputError):
            self._learn(tokens, is_explicit, is_declared=False)

    def _learn(self, tokens: list[Token], is_explicit: bool, is_declared: bool) -> None:
        text = re.sub(
            r"^\((.*[<>=].*|.*\\(?:ll|gg|in|[lg]eq?)\b.*)\)$", r"\1", trim(join_tokens(tokens))
        )
        if member := _MEMBER.match(text):
            if member["set"]:
                is_positive = member["plus"] and member["set"] == "R"
                self._apply("positive" if is_positive else _SETS[member["set"]], member["names"])
                return
            text = f"{member['names']} > {member['lower']}"
            if "infty" not in member["upper"]:
                text += f", {member['names']} < {member['upper']}"
        elif tends := _TENDS.match(text):
            self._apply("small" if tends[2] == "0" else "large", tends[1], is_declared)
            return
        if not re.search(
            r"[<>=≤≥≪≫]|\\(?:ll|gg|[lg][et]|equiv|approx|simeq|colon|triangleq)", text
        ):
            return
        for chain in split_statements(tokenize(text)):
            try:
                self._learn_chain(chain, is_explicit, is_declared)
            except InputError:
                if is_declared:
                    raise

    def _learn_chain(self, chain: Chain, is_explicit: bool, is_declared: bool) -> None:
        texts = [join_tokens(each) for each in (chain.first, *(link.right for link in chain.links))]
        for link, before, after in zip(chain.links, texts, texts[1:], strict=False):
            if "infty" in before + after and link.kind in ("<", ">"):
                if "-" in (before if "infty" in before else after):
                    self._apply("real", after if "infty" in before else before)
                continue
            left = self.reader.read(before).expression
            is_first = link is chain.links[0]
            try:
                right = self.reader.read(after).expression
            except InputError:
                if is_name(left) and link.kind in ("=", "defines"):
                    self.definitions.pop(left.name, None)
                raise
            if link.kind in ("<", ">", "<<", ">>"):
                self.learn_order(left, link.kind, right, is_declared)
            elif link.kind == "approx" and left.is_Symbol and right.is_Symbol:
                self._state(self.limits, (left - right) / right, is_declared)
            elif link.kind == "other" or (link.kind == "approx" and not right.is_number):
                continue
            elif self.is_evaluation(left):
                self.add_law(left, right)
            elif is_first and is_name(left) and left.name not in names_in(right):
                known = self.definitions.get(left.name)
                if known and known.is_explicit and link.kind != "defines" and right.is_number:
                    self.add_law(left, right)  # a special case, which must not outlive its passage
                elif not (known and known.forms[0].body == right):
                    self.define(left, right, is_explicit=is_explicit or link.kind == "defines")
                else:
                    self.definitions[left.name] = replace(known, place=self.place)
            elif is_name(right) and right.name not in names_in(left) | self.definitions.keys():
                self.define(right, left, is_explicit=link.kind == "defines")
            else:
                self.add_law(left, right)

    def learn_order(
        self, left: sp.Expr, kind: str, right: sp.Expr, is_declared: bool = False
    ) -> None:
        """A newer statement on the same symbols takes the place of an older one."""
        less, more = map(canonical, (left, right) if kind[0] == "<" else (right, left))
        if len(kind) == 2 and less != 0 and more != 0:
            self._state(self.limits, less / more, is_declared)
        else:
            self._state(self.conditions, more - less, is_declared)

    def _state(self, statements: list[Statement], expression: sp.Expr, is_declared: bool) -> None:
        names = names_in(expression)
        if not names or expression.atoms(AppliedUndef, sp.Integral, sp.Sum, sp.Derivative):
            return
        statements[:] = [
            old
            for old in statements
            if old.expression != expression
            and (
                names_in(old.expression) != names
                or old.place.passage == self.place.passage
                or (old.is_declared and not is_declared)
            )
        ]
        statements.append(Statement(expression, self.place, is_declared))

    def declare(self, comment: Token) -> None:
        """From a comment such as `% symnoise: complex z, w; small \\epsilon`."""
        self.at_line(comment.line)
        for clause in filter(str.strip, re.split(r"(?<!\\);", comment.text.partition(":")[2])):
            word, rest = re.split(r"[\s:=]+|$", clause.replace("$", " ").strip(), maxsplit=1)
            word = _SYNONYMS.get(word.lower(), word.lower())
            try:
                if word not in DECLARATIONS:
                    raise InputError(f"begin it with one of {', '.join(DECLARATIONS)}")
                self._apply(word, rest, is_declared=True)
            except InputError as error:
                raise InputError(f"cannot declare {clause.strip()!r}: {error}") from None

    def _apply(self, word: str, text: str, is_declared: bool = False) -> None:
        if word == "skip":
            self.skips = True
        elif word == "assume":
            if not re.search(r"[<>=]|\\(?:in|to|ll|gg|[lg]eq?|equiv)\b", text):
                raise InputError("give a relation, such as 0 < r < 1")
            self._learn(tokenize(text), True, True)
        elif word in ("small", "large"):
            for part in text.split(","):
                value = canonical(self.reader.read(_with_backslash(part)).expression)
                self._state(self.limits, value if word == "small" else 1 / value, is_declared)
        else:
            for name in _names(text):
                self._apply_to_name(word, name, is_declared)

    def _apply_to_name(self, word: str, name: str, is_declared: bool) -> None:
        if word == "matrix":
            self.reader.matrices.add(name)
        elif word == "function":
            self.functions.add(name)
            self.reader.functions.add(name)
        elif word == "forget":
            for known in (self.definitions, self.kinds):
                known.pop(name, None)
            for statements in (self.laws, self.conditions, self.limits):
                statements[:] = [x for x in statements if name not in names_in(x.expression)]
        elif is_declared or name not in self.declared:
            self.kinds[name] = word
            self.stale.discard(name)
            self.declared |= {name} if is_declared else set()


def is_name(expression: sp.Basic) -> bool:
    """A symbol, or an unknown function of distinct symbols."""
    if isinstance(expression, AppliedUndef):
        arguments = expression.args
        return all(x.is_Symbol for x in arguments) and len(set(arguments)) == len(arguments)
    return isinstance(expression, sp.Symbol)


def is_defining(words: str) -> bool:
    return bool(_DEFINING.search(words[-120:]))


def _with_backslash(name: str) -> str:
    """A comment may spell a Greek letter out."""
    return re.sub(r"(?<![\\\w{])(?=[A-Za-z]{2,})", r"\\", name.strip())


def _names(text: str) -> list[str]:
    """Commas or spaces separate them."""
    names = []
    for part in re.split(r",(?![^{]*\})", text):
        for words in ([part], part.split()):
            try:
                names += [
                    symbol_name(_with_backslash(trim(word)), latex=True, keep_variants=True)
                    for word in words
                ]
                break
            except InputError:
                if words == part.split():
                    raise
    return names
