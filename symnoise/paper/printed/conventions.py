"""Readings other than the paper's own, under which some of its lines are right."""

from dataclasses import dataclass
from typing import Any

from symnoise.paper.audit import notation as n
from symnoise.paper.printed import matrix_symbols, section_2, symbols


@dataclass(frozen=True)
class Convention:
    """Some quantities are divided by `divisor`. With none named, the volume is taken as 1."""

    text: str
    quantities: tuple[Any, ...] = ()
    divisor: int = 1

    def bears_on(self, parts: set[Any]) -> bool:
        if self.quantities:
            return not parts.isdisjoint(self.quantities)
        return any(isinstance(part, n.OverSpace) for part in parts)

    def written_into(self, term: Any) -> Any:
        """The term as it should read under the paper's own convention."""
        return term.xreplace(
            {
                each: n.Marked(-each if self.divisor == -1 else each / self.divisor)
                for each in self.quantities
            }
        )


QUADRATURE = Convention(
    "R is the strength of one quadrature of the noise, half of what Eq. A.3 declares",
    (symbols.R, matrix_symbols.RR),
    2,
)
UNIT_VOLUME = Convention("the integral of dx is 1, so that it stands for a mean")
CONVENTIONS = (
    QUADRATURE,
    UNIT_VOLUME,
    Convention("f_R is minus the real part of the noise", (symbols.f_R, matrix_symbols.ff_R), -1),
    Convention(
        "the real field is (E a + c.c.)/sqrt(2), a normalization that the paper does not state",
        (section_2.quantum,),
        2,
    ),
)
