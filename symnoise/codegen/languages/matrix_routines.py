"""The matrix routines that generated C and Fortran carry with them."""

from string import Template

from symnoise.codegen.lowering import real_parts
from symnoise.codegen.lowering.loops import Schedule

C_INVERT = Template("""\
/* Gauss-Jordan elimination with row pivoting. */
static int $name(ptrdiff_t n, const $type *matrix, $type *inverse)
{
    $type *const left = malloc(sizeof *left * (size_t)(n * n));
    if (!left) return SYMNOISE_NO_MEMORY;
    for (ptrdiff_t i = 0; i < n * n; ++i) {
        left[i] = matrix[i];
        inverse[i] = i % (n + 1) == 0 ? 1.0 : 0.0;
    }
    ptrdiff_t step = 0;
    for (; step < n; ++step) {
        ptrdiff_t best = step;
        for (ptrdiff_t i = step + 1; i < n; ++i) {
            if ($abs(left[i * n + step]) > $abs(left[best * n + step])) best = i;
        }
        if (left[best * n + step] == 0.0) break;
        const $type scale = 1.0 / left[best * n + step];
        for (ptrdiff_t j = 0; j < n; ++j) {
            const $type from_left = left[best * n + j], from_inverse = inverse[best * n + j];
            left[best * n + j] = left[step * n + j];
            inverse[best * n + j] = inverse[step * n + j];
            left[step * n + j] = scale * from_left;
            inverse[step * n + j] = scale * from_inverse;
        }
        for (ptrdiff_t i = 0; i < n; ++i) {
            if (i == step) continue;
            const $type factor = left[i * n + step];
            for (ptrdiff_t j = 0; j < n; ++j) {
                left[i * n + j] -= factor * left[step * n + j];
                inverse[i * n + j] -= factor * inverse[step * n + j];
            }
        }
    }
    free(left);
    return step == n ? SYMNOISE_OK : SYMNOISE_MATRIX_FAILED;
}""")

C_LAPACK = """\
/* LAPACK. The last two arguments are the lengths of the Fortran strings. */
void zgeev_(const char *, const char *, const int *, double complex *, const int *,
    double complex *, double complex *, const int *, double complex *, const int *,
    double complex *, const int *, double *, int *, size_t, size_t);"""

C_EIGENSYSTEM = Template("""\
/* Values by rising imaginary part, then by real part; vectors in columns. */
static int $name(ptrdiff_t n, const $type *matrix, double complex *values,
    double complex *vectors)
{
    const int order = (int)n, one = 1, work_size = 2 * order;
    double complex *const copy = malloc(sizeof *copy * (size_t)(2 * n * n + 4 * n));
    if (!copy) return SYMNOISE_NO_MEMORY;
    double complex *const right = copy + n * n, *const found = right + n * n;
    double complex *const work = found + n;
    double *const keys = (double *)(work + work_size); /* LAPACK's real work array at first */
    int info = 0;
    for (ptrdiff_t i = 0; i < n * n; ++i) {
        copy[i] = matrix[i % n * n + i / n]; /* LAPACK is column-major */
        if (!isfinite(cabs(copy[i]))) info = -1; /* LAPACK would end the program */
    }
    if (info == 0) {
        zgeev_("N", "V", &order, copy, &order, found, right, &one, right, &order, work,
            &work_size, keys, &info, 1, 1);
    }
    for (ptrdiff_t j = 0; info == 0 && j < n; ++j) {
        keys[j] = cimag(found[j]) + creal(found[j]) / 1e6;
    }
    for (ptrdiff_t j = 0; info == 0 && j < n; ++j) {
        ptrdiff_t place = 0;
        for (ptrdiff_t i = 0; i < n; ++i) {
            place += keys[i] < keys[j] || (keys[i] == keys[j] && i < j);
        }
        values[place] = found[j];
        for (ptrdiff_t i = 0; i < n; ++i) vectors[i * n + place] = right[j * n + i];
    }
    free(copy);
    return info == 0 ? SYMNOISE_OK : SYMNOISE_MATRIX_FAILED;
}""")

FORTRAN_INVERT = Template("""\
! Gauss-Jordan elimination with row pivoting.
pure subroutine $name(matrix, inverse, status)
  $type, intent(in) :: matrix(:, :)
  $type, intent(out) :: inverse(:, :)
  integer, intent(out) :: status
  $type, allocatable :: both(:, :), pivot_row(:)
  integer :: n, step, best, i

  n = size(matrix, 1)
  allocate(both(n, 2 * n), pivot_row(2 * n))
  both(:, :n) = matrix
  both(:, n + 1:) = 0.0_dp
  do i = 1, n
    both(i, n + i) = 1.0_dp
  end do
  status = matrix_failed
  do step = 1, n
    best = step - 1 + max(1, maxloc(abs(both(step:, step)), 1))
    if (abs(both(best, step)) <= 0.0_dp) return
    pivot_row(:) = both(best, :) / both(best, step)
    both(best, :) = both(step, :)
    do i = 1, n
      both(i, :) = both(i, :) - both(i, step) * pivot_row
    end do
    both(step, :) = pivot_row
  end do
  inverse = both(:, n + 1:)
  status = 0
end subroutine $name""")

FORTRAN_EIGENSYSTEM = Template("""\
! Values by rising imaginary part, then by real part; vectors in columns.
subroutine $name(matrix, values, vectors, status)
  $type, intent(in) :: matrix(:, :)
  complex(dp), intent(out) :: values(:), vectors(:, :)
  integer, intent(out) :: status
  complex(dp), allocatable :: copy(:, :), found(:), right(:, :), work(:)
  real(dp), allocatable :: keys(:), real_work(:)
  complex(dp) :: left(1, 1)
  integer :: n, info, j, place
  external :: zgeev

  n = size(matrix, 1)
  allocate(copy(n, n), found(n), right(n, n), work(2 * n), keys(n), real_work(2 * n))
  copy(:, :) = matrix
  status = matrix_failed
  if (.not. all(abs(copy) <= huge(1.0_dp))) return  ! LAPACK would end the program
  call zgeev("N", "V", n, copy, n, found, left, 1, right, n, work, 2 * n, real_work, info)
  if (info /= 0) return
  keys(:) = aimag(found) + real(found, dp) / 1e6_dp
  do j = 1, n
    place = 1 + count(keys(:j - 1) <= keys(j)) + count(keys(j + 1:) < keys(j))
    values(place) = found(j)
    vectors(:, place) = right(:, j)
  end do
  status = 0
end subroutine $name""")


def caveats(schedule: Schedule) -> list[str]:
    """What the header of a compiled function must say about its range and its linking."""
    notes = [real_parts.NOTE] if schedule.squares_complex_values else []
    if schedule.program.calls("eigensystem"):
        notes.append("Link with LAPACK (-llapack).")
    return notes


def routine_name(function: str, kind: str) -> str:
    name = "invert" if function == "inverse" else function
    return f"{name}_complex" if kind == "complex" else name


ROUTINE_NAMES = ("invert", "invert_complex", "eigensystem", "eigensystem_complex")
