"""Small programs that run generated code once, and compare it with high-precision values."""

import numpy as np
from mpmath import mp, mpc, mpf

from symnoise.codegen.example import DIGITS, Example
from symnoise.codegen.languages import c_source, fortran_source, matlab_source
from symnoise.codegen.languages import python_source as python
from symnoise.codegen.languages.layout import indent, wrap_lines
from symnoise.codegen.languages.names import Names
from symnoise.codegen.lowering.expression import Variable
from symnoise.codegen.lowering.program import Program

_TOLERANCE = "1e-12"
_DOUBLE_DIGITS = 20
_ABOUT = f"Each result must be within {_TOLERANCE} of its largest expected value, from mpmath."

_C_DIFFERS = f"""\
static int symnoise_differs(const char *name, const void *result, const double *expected, int count)
{{
    const double *got = result; /* a complex number is two doubles */
    double size = 0.0;
    for (int i = 0; i < count; ++i) size = fmax(size, fabs(expected[i]));
    for (int i = 0; i < count; ++i) {{
        if (!(fabs(got[i] - expected[i]) <= {_TOLERANCE} * size)) {{
            printf("%s: got %.17g, expected %.17g\\n", name, got[i], expected[i]);
            return 1;
        }}
    }}
    return 0;
}}
"""
_FORTRAN_CHECK = f"""\
subroutine symnoise_check(name, got, expected)
  character(*), intent(in) :: name
  complex(dp), intent(in) :: got(:), expected(:)
  if (all(abs(got - expected) <= {_TOLERANCE}_dp * maxval(abs(expected)))) return
  print *, name, ": got", got, "expected", expected
  error stop 1
end subroutine symnoise_check"""
_MATLAB_CHECK = f"""\
function symnoise_check(name, got, expected)
    if ~isequal(size(got), size(expected)) ...
            || ~all(abs(got(:) - expected(:)) <= {_TOLERANCE} * max(abs(expected(:))))
        error('%s: got %s, expected %s', name, mat2str(got(:), 17), mat2str(expected(:), 17));
    end
end"""
_NUMPY_CHECK = f"""\
def symnoise_check(name, got, expected):
    expected = np.array(expected)
    near = np.abs(got - expected) <= {_TOLERANCE} * np.abs(expected).max()
    if np.shape(got) != expected.shape or not near.all():
        raise SystemExit(f"{{name}}: got {{got}}, expected {{expected}}")
"""
_MPMATH_CHECK = """\
def symnoise_flat(values):
    if isinstance(values, list):
        return [number for row in values for number in symnoise_flat(row)]
    return [mp.mpmathify(values)]


def symnoise_check(name, got, expected):
    got, expected = symnoise_flat(got), symnoise_flat(expected)
    limit = mp.mpf("1e-35") * max(map(abs, expected))
    if not all(abs(a - b) <= limit for a, b in zip(got, expected, strict=True)):
        raise SystemExit(f"{name}: got {got}, expected {expected}")
"""


def _format_numbers(
    example: Example, variable: Variable, form: str, digits: int = _DOUBLE_DIGITS
) -> np.ndarray:
    """Each number written by `form`, from its real and imaginary parts."""
    values = example.values[variable]
    noise = max(map(abs, values.flat)) * mp.mpf(10) ** -(digits + 2)

    def spell(value: mpf | mpc) -> str:
        parts = (part if abs(part) > noise else mp.zero for part in (value.real, value.imag))
        return form.format(*(mp.nstr(part, digits) for part in parts)).replace("+ -", "- ")

    return np.array([spell(value) for value in values.flat], dtype=object).reshape(values.shape)


def _integer(example: Example, program: Program, argument: Variable, first_index: int) -> str:
    offset = first_index if argument in program.positions else 0
    return str(example.whole_numbers[argument] + offset)


def c_test(function: c_source.CFunction, example: Example) -> str:
    program, names = function.program, function.names
    lines, passed = [], [str(example.whole_numbers[size]) for size in function.sizes]
    for argument in program.arguments:
        if argument.kind == "index":
            passed.append(_integer(example, program, argument, 0))
            continue
        texts = _format_numbers(
            example, argument, "{0}" if argument.kind == "real" else "{0} + {1} * I"
        )
        name, is_single = f"given_{names(argument)}", argument.kind == "real" and not texts.shape
        value = f" = {texts[()]}" if is_single else f"[] = {{{', '.join(texts.flat)}}}"
        lines.append(f"const {c_source.TYPES[argument.kind]} {name}{value};")
        passed.append(name)
    checks = []
    for result in program.results:
        name, is_complex = names(result), result.kind == "complex"
        texts = _format_numbers(example, result, "{0}, {1}" if is_complex else "{0}")
        lines.append(f"const double expected_{name}[] = {{{', '.join(texts.flat)}}};")
        lines.append(f"{c_source.TYPES[result.kind]} got_{name}[{texts.size}];")
        passed.append(f"got_{name}")
        count = 2 * texts.size if is_complex else texts.size
        checks.append(
            f'if (symnoise_differs("{name}", got_{name}, expected_{name}, {count})) return 1;'
        )
    call = f"if ({names.function}({', '.join(passed)}) != SYMNOISE_OK) {{"
    failure = indent([f'printf("{names.function} failed\\n");', "return 1;"])
    body = [
        *lines,
        "",
        call,
        *failure,
        "}",
        *checks,
        f'printf("{names.function}: ok\\n");',
        "return 0;",
    ]
    includes = "".join(f"#include <{name}.h>\n" for name in ("complex", "math", "stdio"))
    start = f'/* {_ABOUT} */\n{includes}\n#include "{names.function}.h"\n\n{_C_DIFFERS}\n'
    return start + wrap_lines(["int main(void)", "{", *indent(body), "}"])


def _fortran_shape(texts: np.ndarray) -> str:
    return f"({', '.join(map(str, texts.shape))})" if texts.shape else ""


def fortran_test(module: fortran_source.FortranModule, example: Example) -> str:
    program, names = module.program, module.names
    declarations, passed, checks = [], [], []
    for argument in program.arguments:
        if argument.kind == "index":
            passed.append(_integer(example, program, argument, 1))
            continue
        texts = _format_numbers(
            example, argument, "{0}_dp" if argument.kind == "real" else "({0}_dp, {1}_dp)"
        )
        name, shape = f"given_{names(argument)}", ", ".join(map(str, texts.shape))
        value = ", ".join(texts.ravel("F"))
        value = (
            f"reshape([{value}], [{shape}])" if texts.ndim > 1 else f"[{value}]" if shape else value
        )
        kind = fortran_source.TYPES[argument.kind]
        declarations.append(f"{kind}, parameter :: {name}{_fortran_shape(texts)} = {value}")
        passed.append(name)
    for result in program.results:
        name, texts = names(result), _format_numbers(example, result, "({0}_dp, {1}_dp)")
        declarations.append(
            f"{fortran_source.TYPES[result.kind]} :: got_{name}{_fortran_shape(texts)}"
        )
        passed.append(f"got_{name}")
        expected = ", ".join(texts.ravel("F"))
        checks.append(f'call symnoise_check("{name}", cmplx([got_{name}], kind=dp), [{expected}])')
    body = [
        "use, intrinsic :: iso_fortran_env, only: dp => real64",
        f"use {module.name}",
        "implicit none",
        *declarations,
        "integer :: status",
        "",
        f"call {names.function}({', '.join(passed)}, status)",
        'if (status /= 0) error stop "the call failed"',
        *checks,
        f'print "(a)", "{names.function}: ok"',
    ]
    check = indent(_FORTRAN_CHECK.splitlines(), 2)
    lines = [f"! {_ABOUT}", "program self_test", *indent(body, 2), "contains", *check]
    return fortran_source.as_source([*lines, "end program self_test"])


def matlab_test(function: matlab_source.MatlabFunction, example: Example) -> str:
    program, names = function.program, function.names

    def value(variable: Variable) -> str:
        if variable.kind == "index":
            return _integer(example, program, variable, 1)
        texts = _format_numbers(
            example, variable, "{0}" if variable.kind == "real" else "complex({0}, {1})"
        )
        listed = ", ".join(texts.ravel("F"))
        shape = matlab_source.size_vector(list(map(str, texts.shape)))
        return f"reshape([{listed}], {shape})" if texts.shape else listed

    given = [f"given_{names(argument)}" for argument in program.arguments]
    got = [f"got_{names(result)}" for result in program.results]
    body = [
        *(f"{name} = {value(x)};" for name, x in zip(given, program.arguments, strict=True)),
        f"[{', '.join(got)}] = {names.function}({', '.join(given)});",
        *(f"symnoise_check('{names(x)}', got_{names(x)}, {value(x)});" for x in program.results),
        f"fprintf('%s\\n', '{names.function}: ok');",
    ]
    lines = [f"function test_{names.function}()", f"% {_ABOUT}", *indent(body), "end"]
    return f"{matlab_source.as_source(lines)}\n{_MATLAB_CHECK}\n"


def python_test(program: Program, names: Names, example: Example, library: str) -> str:
    is_numpy = library == "numpy"

    def value(variable: Variable) -> str:
        if variable.kind == "index":
            return _integer(example, program, variable, 0)
        form = "{0}" if variable.kind == "real" else "{0} + {1}j"
        texts = (
            _format_numbers(example, variable, form)
            if is_numpy
            else _format_numbers(example, variable, f'"{form}"', DIGITS)
        )
        return _format_nested(texts.tolist())

    given = [f"given_{names(argument)}" for argument in program.arguments]
    lines = [] if is_numpy else [f"mp.dps = {DIGITS}"]
    for name, argument in zip(given, program.arguments, strict=True):
        lines += python.statement(f"{name} = ", value(argument), 0)
    call = f"{names.function}({', '.join(given)})"
    lines += python.statement(
        "symnoise_results = ", call if program.results[1:] else f"[{call}]", 0
    )
    for place, result in enumerate(program.results):
        name = names(result)
        lines += python.statement(f"expected_{name} = ", value(result), 0)
        lines.append(f'symnoise_check("{name}", symnoise_results[{place}], expected_{name})')
    about = _ABOUT if is_numpy else _ABOUT.replace(_TOLERANCE, "1e-35")
    return (
        f'"""{about}"""\n\n'
        + ("import numpy as np" if is_numpy else "from mpmath import mp")
        + f"\n\nfrom {names.function} import {names.function}\n\n\n"
        + f"{_NUMPY_CHECK if is_numpy else _MPMATH_CHECK}\n\n"
        + "\n".join([*lines, f'print("{names.function}: ok")\n'])
    )


def _format_nested(values: str | list) -> str:
    return f"[{', '.join(map(_format_nested, values))}]" if isinstance(values, list) else values
