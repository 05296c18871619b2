/* The single-mode spectrum written directly for speed: real arithmetic, every constant hoisted,
 * one pass over packed site data, and one division for each site plus one for each point. */
#include <complex.h>
#include <stddef.h>
#include <stdlib.h>

struct site { double gamma2, a_re, a_im, b_re, b_im; };

int baseline(ptrdiff_t sites, ptrdiff_t points, double a0, double R, const double *gamma,
             const double complex *c, const double *detuning, double *restrict spectrum)
{
    struct site *site = malloc(sizeof *site * (size_t)sites);
    if (!site) return 1;
    double A[4] = {0}, B[3] = {0};
    for (ptrdiff_t k = 0; k < sites; ++k) {
        const double g = gamma[k], a = 2 * a0 * a0 * creal(c[k]), b = 2 * a0 * a0 * cimag(c[k]);
        site[k] = (struct site){g * g, a * g * g, a * g, b * g * g, b * g};
        A[0] += a, A[1] += a * g, A[2] += a * g * g, A[3] += a * g * g * g;
        B[0] += b, B[1] += b * g, B[2] += b * g * g;
    }
    const double G0 = R / (2 * a0 * a0), G = A[2] / (2 * A[1]), G2 = G * G;
    const double a1 = B[0] / A[0], a2 = B[1] / A[1], a3 = B[2] / A[2], gap = (a2 - a3) * (a2 - a3);
    const double h = G0 * (1 + a1 * a1) / 2;
    const double W2 = A[1] / (1 + (A[3] - 2 * G * A[2]) / (A[1] * A[1])), q = G2 / W2;
    const double complex weight = G0 / G * ((1 + a2 * a2) / 4 + gap * q * q * (16 * q - 12)
                                            - q * (2 * a2 * a3 - 1 - a3 * a3 - 2 * I * a3));
    const double complex slope = G0 * ((a2 * a2 - 1) / 2 - I * a3 + 4 * gap * q * (1 - 2 * q));
    const double complex n0 = 2 * (slope * h - W2 * weight);
    const double n_re = creal(n0), n_im = cimag(n0), s_re = 2 * creal(slope), s_im = 2 * cimag(slope);
    const double d0 = W2 + h * (h + 2 * G), d1 = -2 * (h + G), h2 = h * h;

    for (ptrdiff_t i = 0; i < points; ++i) {
        const double w = detuning[i], w2 = w * w;
        double k_re = 0, k_im = 0, l_re = 0, l_im = 0;
        for (ptrdiff_t k = 0; k < sites; ++k) {
            const double r = 1 / (site[k].gamma2 + w2);
            k_re += site[k].a_re * r, k_im += site[k].a_im * r;
            l_re += site[k].b_re * r, l_im += site[k].b_im * r;
        }
        const double K2 = k_re * k_re + w2 * k_im * k_im, L2 = l_re * l_re + w2 * l_im * l_im;
        const double x = n_re + s_im * w, y = n_im - s_re * w, u = d0 - w2, v = d1 * w;
        const double D2 = u * u + v * v, sidebands = h * (x * u + y * v) - w * (y * u - x * v);
        spectrum[i] = (sidebands * K2 + G0 * (K2 + L2) * D2) / (D2 * K2 * (h2 + w2));
    }
    free(site);
    return 0;
}
