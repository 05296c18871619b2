"""Readings other than the paper's own, under which some of its lines are right."""

from symnoise.checks.auditing.line import Convention
from symnoise.paper.printed import appendix_b_equations, matrix_symbols, section_2, symbols

QUADRATURE = Convention(
    "R is the strength of one quadrature of the noise, half of what Eq. A.3 declares",
    (symbols.R, matrix_symbols.RR),
    2,
)
UNIT_VOLUME = Convention("the integral of dx is 1, so that it stands for a mean")
FORCE_SIGN = Convention(
    "f_R is minus the real part of the noise",
    (symbols.f_R, symbols.fR_ft, matrix_symbols.ff_R, matrix_symbols.ffR_ft),
    -1,
)
FOURIER_SIGN = Convention(
    "the Fourier sign is opposite to that of Eq. 4, so that the carrier is exp(+i omega_mu t) and "
    "the spectrum is mirrored about the lasing frequency",
    (symbols.optical, appendix_b_equations.carrier),
    -1,
    ((symbols.optical, symbols.mirrored),),
)
CONVENTIONS = (
    QUADRATURE,
    UNIT_VOLUME,
    FORCE_SIGN,
    FOURIER_SIGN,
    Convention(
        "the real field is (E a + c.c.)/sqrt(2), a normalization that the paper does not state",
        (section_2.quantum,),
        2,
    ),
    Convention(
        "the source of Eq. 3 is normalized so that half of its power drives the mode's amplitude",
        (section_2.source_quantum,),
        2,
    ),
)
