"""Readings other than the paper's own, under which some of its lines are right."""

from symnoise.checks.auditing.line import Convention
from symnoise.paper.printed import matrix_symbols, section_2, symbols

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
