// Two members at once, as the real and the imaginary part of one complex field. Rotations, kicks and derivatives
// keep real fields real, and the force acts on each part alone, so the two are never separated. One complex
// transform costs less than two real ones, above all at odd lengths, where FFTW's real code is scalar. The price
// is that each member takes on the rounding errors of the other, and any NaN.
//
//   cc -O3 -march=native fftw_pair.c -o fftw_pair -lfftw3 -lm       for float32: -DFLOAT32 and -lfftw3f
//   fftw_pair K POINTS STEPS paper|cubic|coupled
//
// The arguments and the output are those of fftw_step.c. The norm is that of the real part.
// With "coupled" the two parts are the fields of one member, each with the force -u^3 - 2*u*w^2, w being the other.
// The time and the norm then cover both.
#include <fftw3.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef FLOAT32
typedef float real;
#define F(name) fftwf_##name
#else
typedef double real;
#define F(name) fftw_##name
#endif

#define INLINE static inline __attribute__((always_inline))
#define INDEPENDENT _Pragma("GCC ivdep")

static const double h = 1. / 64, kappa = .01;
static int K;

// A grid takes some spectra to values, and one force back. Out of place, a complex transform leaves its input
// alone. So the padding stays zero, and the first spectrum of the first grid can be the state u itself.
typedef struct {
    int n;
    real *spectrum[3], *values[3], *force, *force_spectrum;
    F(plan) inverse, forward;
} Grid;

// The modes 0..K, or -K..-1. Each array has two numbers to a mode.
typedef struct {
    int length;
    bool negative;
    real *v, *k, *minus_k2, *cos, *sin_over_omega, *omega_sin, *kick;
} Band;

static real *blank(int length) { return memset(F(alloc_real)(length), 0, length * sizeof(real)); }

static Grid new_grid(int n, int fields) {
    const int apart = (n + 15) / 8 * 8;  // complex numbers; keeps the fields aligned, and out of each other's cache sets
    real *spectra = blank(2 * apart * fields), *values = blank(2 * apart * fields);
    Grid g = {.n = n, .force = blank(2 * n), .force_spectrum = blank(2 * n)};
    for (int f = 0; f < fields; f++) g.spectrum[f] = spectra + 2 * apart * f, g.values[f] = values + 2 * apart * f;
    g.inverse = F(plan_many_dft)(1, &n, fields, (F(complex) *)spectra, NULL, 1, apart, (F(complex) *)values, NULL, 1, apart,
                                 FFTW_BACKWARD, FFTW_MEASURE | FFTW_PRESERVE_INPUT);
    g.forward = F(plan_dft_1d)(n, (F(complex) *)g.force, (F(complex) *)g.force_spectrum, FFTW_FORWARD,
                               FFTW_MEASURE | FFTW_DESTROY_INPUT);
    memset(spectra, 0, 2 * apart * fields * sizeof(real));  // planning wrote there
    return g;
}

static int mode_of(const Band *b, int i) { return i / 2 - (b->negative ? K : 0); }

// Where a band begins in a spectrum of the grid.
static int offset(const Band *b, const Grid *g) { return b->negative ? 2 * (g->n - K) : 0; }

// The kick includes the 1/n of the forward transform.
static Band new_band(bool negative, int n) {
    Band b = {.length = 2 * (negative ? K : K + 1), .negative = negative};
    real **arrays[] = {&b.v, &b.k, &b.minus_k2, &b.cos, &b.sin_over_omega, &b.omega_sin, &b.kick};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) *arrays[i] = blank(b.length);
    for (int i = 0; i < b.length; i++) {
        const double k = mode_of(&b, i), omega = hypot(1, k), filter = sin(h * omega / 2) / (h * omega / 2);
        b.k[i] = k, b.minus_k2[i] = -k * k, b.kick[i] = h * kappa * filter * filter / n;
        b.cos[i] = cos(h * omega), b.sin_over_omega[i] = sin(h * omega) / omega, b.omega_sin[i] = omega * sin(h * omega);
    }
    return b;
}

static void rotate(double *u, double *v, int mode, double t) {
    const double omega = hypot(1, mode), c = cos(t * omega), s = sin(t * omega), old = *u;
    *u = c * old + s / omega * *v, *v = c * *v - omega * s * old;
}

// The initial data, half a step on. The second member is nine tenths of the first.
static void start(const Band *b, const Grid *g) {
    for (int i = 0; i < b->length; i++) {
        const int k = abs(mode_of(b, i));
        const double size = i % 2 ? .9 : 1;
        double u = size / sqrt(1 + pow(k, 11.02)), v = size / sqrt(1 + pow(k, 9.02));
        rotate(&u, &v, k, h / 2);
        g->spectrum[0][offset(b, g) + i] = u, b->v[i] = v;
    }
}

// The norm of the first member, half a step back. Its coefficient k is half of z(k) + conj z(-k).
static double final_norm(const Band bands[2], const Grid *g) {
    double sum = 0;
    for (int k = 0; k <= K; k++)
        for (int part = 0; part < 2; part++) {
            const real *u = g->spectrum[0] + part, *mirror_v = k ? bands[1].v + 2 * (K - k) : bands[0].v;
            const double sign = part ? -1 : 1, weight = 1. + (double)k * k;
            double p = (u[2 * k] + sign * u[2 * ((g->n - k) % g->n)]) / 2;
            double q = (bands[0].v[2 * k + part] + sign * mirror_v[part]) / 2;
            rotate(&p, &q, k, -h / 2);
            sum += (k ? 2 : 1) * weight * (weight * p * p + q * q);
        }
    return sqrt(sum);
}

// The norm of both parts together.
static double joint_norm(const Band bands[2], const Grid *g) {
    double sum = 0;
    for (const Band *b = bands; b < bands + 2; b++)
        for (int i = 0; i < b->length; i++) {
            const int k = mode_of(b, i);
            double p = g->spectrum[0][offset(b, g) + i], q = b->v[i], weight = 1. + (double)k * k;
            rotate(&p, &q, k, -h / 2);
            sum += weight * (weight * p * p + q * q);
        }
    return sqrt(sum);
}

typedef enum { CUBIC, COUPLED, PADDED, GALERKIN } Form;

// The grid `first` holds u, then u_xx, then in the padded scheme u_x. In the Galerkin scheme `nodes` holds u and u_x.
INLINE void derive(Form form, const Band *b, const Grid *first, const Grid *nodes) {
    const real *u = first->spectrum[0] + offset(b, first), *k = b->k, *minus_k2 = b->minus_k2;
    real *uxx = first->spectrum[1] + offset(b, first), *copy = nodes->spectrum[0] + offset(b, nodes);
    real *ux = nodes->spectrum[form == GALERKIN ? 1 : 2] + offset(b, nodes);
    const int length = b->length;
    INDEPENDENT for (int i = 0; i < length; i++) {
        uxx[i] = minus_k2[i] * u[i];
        if (form == GALERKIN) copy[i] = u[i];
    }
    INDEPENDENT for (int j = 0; j < length / 2; j++) ux[2 * j] = -k[2 * j] * u[2 * j + 1], ux[2 * j + 1] = k[2 * j] * u[2 * j];
}

#define TRANSFORM_FORCE(g, formula) do {                                                        \
        const real *a = (g)->values[0], *b = (g)->values[1], *c = (g)->values[2];               \
        real *force = (g)->force;                                                               \
        const int length = 2 * (g)->n;                                                          \
        (void)b, (void)c;                                                                       \
        F(execute)((g)->inverse);                                                               \
        INDEPENDENT for (int i = 0; i < length; i++) force[i] = (formula);                      \
        F(execute)((g)->forward);                                                               \
    } while (0)

INLINE void transform_coupled(const Grid *g) {
    const real *z = g->values[0];
    real *force = g->force;
    const int n = g->n;
    F(execute)(g->inverse);
    INDEPENDENT for (int j = 0; j < n; j++) {
        const real u = z[2 * j], w = z[2 * j + 1];
        force[2 * j] = -u * (u * u + 2 * w * w), force[2 * j + 1] = -w * (w * w + 2 * u * u);
    }
    F(execute)(g->forward);
}

INLINE void kick_and_rotate(Form form, const Band *b, const Grid *first, const Grid *nodes) {
    const real *f = first->force_spectrum + offset(b, first), *g = nodes->force_spectrum + offset(b, nodes);
    const real *kick = b->kick, *c = b->cos, *s = b->sin_over_omega, *t = b->omega_sin, ratio = (double)first->n / nodes->n;
    real *u = first->spectrum[0] + offset(b, first), *v = b->v;
    const int length = b->length;
    INDEPENDENT for (int i = 0; i < length; i++) {
        const real p = u[i], q = v[i] + kick[i] * (form == GALERKIN ? f[i] + ratio * g[i] : f[i]);
        u[i] = c[i] * p + s[i] * q, v[i] = c[i] * q - t[i] * p;
    }
}

INLINE void advance(Form form, int steps, const Band bands[2], const Grid *first, const Grid *nodes) {
    const real cube = kappa;
    while (steps-- > 0) {
        if (form > COUPLED) derive(form, &bands[0], first, nodes), derive(form, &bands[1], first, nodes);
        if (form == CUBIC) TRANSFORM_FORCE(first, -a[i] * a[i] * a[i]);
        if (form == COUPLED) transform_coupled(first);
        if (form == PADDED) TRANSFORM_FORCE(first, a[i] * (b[i] + cube * a[i] * a[i]) + c[i] * c[i]);
        if (form == GALERKIN) TRANSFORM_FORCE(first, a[i] * b[i]);
        if (form == GALERKIN) TRANSFORM_FORCE(nodes, b[i] * b[i] + cube * a[i] * a[i] * a[i]);
        kick_and_rotate(form, &bands[0], first, nodes), kick_and_rotate(form, &bands[1], first, nodes);
    }
}

// The least even length from n on with no prime factor above 5.
static int fast_length(int n) {
    int rest = n;
    while (rest % 2 == 0) rest /= 2;
    while (rest % 3 == 0) rest /= 3;
    while (rest % 5 == 0) rest /= 5;
    return rest == 1 && n % 2 == 0 ? n : fast_length(n + 1);
}

static double nanoseconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return 1e9 * t.tv_sec + t.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 5) return fprintf(stderr, "usage: fftw_pair K POINTS STEPS paper|cubic|coupled\n"), 2;
    K = atoi(argv[1]);
    const int points = atoi(argv[2]), steps = atoi(argv[3]);
    const Form form = strcmp(argv[4], "cubic") == 0 ? CUBIC : strcmp(argv[4], "coupled") == 0 ? COUPLED : points ? PADDED : GALERKIN;
    const Grid first = form == GALERKIN ? new_grid(fast_length(3 * K + 1), 2) : new_grid(points ? points : 2 * K + 1, form <= COUPLED ? 1 : 3);
    const Grid nodes = form == GALERKIN ? new_grid(2 * K + 1, 2) : first;
    const Band bands[2] = {new_band(false, first.n), new_band(true, first.n)};

    double best = INFINITY;
    for (int pass = 0; pass < 5; pass++) {
        start(&bands[0], &first), start(&bands[1], &first);
        const double began = nanoseconds();
        // A constant form gives each call loops without branches.
        if (form == CUBIC) advance(CUBIC, steps, bands, &first, &first);
        if (form == COUPLED) advance(COUPLED, steps, bands, &first, &first);
        if (form == PADDED) advance(PADDED, steps, bands, &first, &first);
        if (form == GALERKIN) advance(GALERKIN, steps, bands, &first, &nodes);
        best = fmin(best, nanoseconds() - began);
    }
    if (form == COUPLED) printf("%.1f %.13f\n", best / steps, joint_norm(bands, &first));
    else printf("%.1f %.13f\n", best / (2. * steps), final_norm(bands, &first));
}
