"""The special functions that C, Fortran or MATLAB lacks, in each one's own source.

All three find the Faddeeva function by the trapezoidal rule, with a step of 1/2 and the residue of
the pole. The error is exp(-4 pi^2), and nodes that straddle Re z keep the real part accurate.
Bessel's I is its power series, and K the integral of exp(-x cosh t) cosh(nu t) by the same rule.
Their x is never negative.
"""

C_ROUTINES = {
    "faddeeva": """\
/* w(z) = exp(-z^2) erfc(-i z), by the trapezoidal rule and the residue of the pole. */
static double complex faddeeva(double complex z)
{
    const double two_pi = 6.28318530717958647693;
    const double complex upper = cimag(z) < 0.0 ? -z : z;
    const double offset = fmod(creal(upper), 0.5) + 0.25;
    double complex w = 0.0;
    for (int k = -15; k <= 15; k++) {
        const double t = offset + 0.5 * k;
        w += exp(-t * t) / (upper - t);
    }
    w *= I / two_pi;
    if (cimag(upper) < two_pi && fabs(creal(upper)) < 30.0) {
        w += 2.0 * cexp(-upper * upper) / (1.0 + exp(2.0 * two_pi * cimag(upper)));
    }
    return cimag(z) < 0.0 ? 2.0 * cexp(-z * z) - w : w;
}""",
    "erfcx": """\
/* exp(x^2) erfc(x), by its continued fraction where the factors would lose digits. */
static double erfcx(double x)
{
    double tail = x;
    if (x < 4.0) return exp(x * x) * erfc(x);
    for (int k = 40; k > 0; k--) tail = x + 0.5 * k / tail;
    return 0.56418958354775628695 / tail;
}""",
    **{
        f"bessel{kind}": f"""\
/* For a whole order only. POSIX has {kind}n, which strict C99 does not declare. */
double {kind}n(int, double);
static double bessel_{kind}(double order, double x)
{{
    return order == floor(order) && fabs(order) < 1e9 ? {kind}n((int)order, x) : (double)NAN;
}}"""
        for kind in "jy"
    },
    "besseli": """\
/* By its power series. */
static double bessel_i(double order, double x)
{
    const double nu = order == floor(order) ? fabs(order) : order;
    double term = nu < 100.0 ? pow(x / 2.0, nu) / tgamma(nu + 1.0)
                             : exp(nu * log(x / 2.0) - lgamma(nu + 1.0));
    double total = term;
    for (int k = 1; k < 100000 && (k < 1.0 - nu || fabs(term) > 1e-17 * fabs(total)); k++) {
        term *= x * x / (4.0 * k * (k + nu));
        total += term;
    }
    return total;
}""",
    "besselk": """\
/* The integral of exp(-x cosh t) cosh(order t) over t > 0, by the trapezoidal rule. */
static double bessel_k(double order, double x)
{
    const double nu = fabs(order), step = 0.4 / sqrt(10.0 + nu + x);
    double total = 0.5;
    if (x == 0.0) return (double)INFINITY;
    for (int k = 1; k < 100000; k++) {
        const double t = k * step, half = sinh(t / 2.0);
        const double term = exp(nu * t - 2.0 * x * half * half) * (1.0 + exp(-2.0 * nu * t)) / 2.0;
        total += term;
        if (!(term > 1e-17 * total)) break;
    }
    return step * total * exp(-x);
}""",
}

_FORTRAN_BESSEL = """\
elemental real(dp) function bessel_{kind}(order, x)
  ! For a whole order only.
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  real(dp), intent(in) :: order, x
  bessel_{kind} = ieee_value(x, ieee_quiet_nan)
  if (abs(order - aint(order)) <= 0.0_dp .and. abs(order) < 1.0e9_dp) then
    bessel_{kind} = bessel_{kind}n(nint(abs(order)), x)
    if (order < 0.0_dp .and. mod(nint(order), 2) /= 0) bessel_{kind} = -bessel_{kind}
  end if
end function bessel_{kind}"""
FORTRAN_ROUTINES = {
    "nan": """\
pure real(dp) function not_a_number()
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  not_a_number = ieee_value(0.0_dp, ieee_quiet_nan)
end function not_a_number""",
    "floor": """\
elemental real(dp) function round_down(x)
  real(dp), intent(in) :: x
  round_down = aint(x)
  if (round_down > x) round_down = round_down - 1.0_dp
end function round_down""",
    "faddeeva": """\
elemental complex(dp) function faddeeva(z)
  ! w(z) = exp(-z^2) erfc(-i z), by the trapezoidal rule and the residue of the pole.
  complex(dp), intent(in) :: z
  real(dp), parameter :: two_pi = 6.28318530717958647693_dp
  complex(dp) :: upper
  real(dp) :: t
  integer :: k
  upper = merge(-z, z, aimag(z) < 0.0_dp)
  faddeeva = (0.0_dp, 0.0_dp)
  do k = -15, 15
    t = mod(real(upper, dp), 0.5_dp) + 0.25_dp + 0.5_dp * k
    faddeeva = faddeeva + exp(-t * t) / (upper - t)
  end do
  faddeeva = faddeeva * (0.0_dp, 1.0_dp) / two_pi
  if (aimag(upper) < two_pi .and. abs(real(upper, dp)) < 30.0_dp) then
    t = 1.0_dp + exp(2.0_dp * two_pi * aimag(upper))
    faddeeva = faddeeva + 2.0_dp * exp(-upper * upper) / t
  end if
  if (aimag(z) < 0.0_dp) faddeeva = 2.0_dp * exp(-z * z) - faddeeva
end function faddeeva""",
    **{f"bessel{kind}": _FORTRAN_BESSEL.format(kind=kind) for kind in "jy"},
    "besseli": """\
elemental real(dp) function bessel_i(order, x)
  ! By its power series.
  real(dp), intent(in) :: order, x
  real(dp) :: nu, term
  integer :: k
  nu = merge(abs(order), order, abs(order - aint(order)) <= 0.0_dp)
  if (nu < 100.0_dp) then
    term = (x / 2.0_dp)**nu / gamma(nu + 1.0_dp)
  else
    term = exp(nu * log(x / 2.0_dp) - log_gamma(nu + 1.0_dp))
  end if
  bessel_i = term
  do k = 1, 100000
    if (.not. (k < 1.0_dp - nu .or. abs(term) > 1.0e-17_dp * abs(bessel_i))) exit
    term = term * (x * x / (4.0_dp * k * (k + nu)))
    bessel_i = bessel_i + term
  end do
end function bessel_i""",
    "besselk": """\
elemental real(dp) function bessel_k(order, x)
  ! The integral of exp(-x cosh t) cosh(order t) over t > 0, by the trapezoidal rule.
  use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
  real(dp), intent(in) :: order, x
  real(dp) :: nu, step, t, term
  integer :: k
  bessel_k = ieee_value(x, ieee_positive_inf)
  if (x <= 0.0_dp) return
  nu = abs(order)
  step = 0.4_dp / sqrt(10.0_dp + nu + x)
  bessel_k = 0.5_dp
  do k = 1, 100000
    t = k * step
    term = exp(nu * t - 2.0_dp * x * sinh(t / 2.0_dp)**2) * (1.0_dp + exp(-2.0_dp * nu * t))
    bessel_k = bessel_k + term / 2.0_dp
    if (.not. term > 1.0e-17_dp * bessel_k) exit
  end do
  bessel_k = step * bessel_k * exp(-x)
end function bessel_k""",
}

MATLAB_ROUTINES = {
    "real_or_nan": """\
function y = real_or_nan(y)
    % Outside its domain, a function of a real number is NaN, as in C.
    y(imag(y) ~= 0) = NaN;
    y = real(y);
end""",
    "faddeeva": """\
function w = faddeeva(z)
    % w(z) = exp(-z^2) erfc(-i z), by the trapezoidal rule and the residue of the pole.
    below = imag(z) < 0;
    z(below) = -z(below);
    w = zeros(size(z));
    for k = -15:15
        t = rem(real(z), 0.5) + 0.25 + 0.5 * k;
        w = w + exp(-t.^2) ./ (z - t);
    end
    w = w * 1i / (2 * pi);
    near = imag(z) < 2 * pi & abs(real(z)) < 30;
    w(near) = w(near) + 2 * exp(-z(near).^2) ./ (1 + exp(4 * pi * imag(z(near))));
    w(below) = 2 * exp(-z(below).^2) - w(below);
end""",
    "bessel": """\
function y = real_bessel(kind, order, x)
    % The built-in functions do not expand their arguments.
    expand = ones(size(order + x));
    y = real(kind(order .* expand, x .* expand));
end""",
}
