// fftw_step.c in two and three dimensions: a = u, g = |grad u|^2 + kappa u^3, and the same initial
// coefficients as functions of |j|. The transforms are FFTW's own measured multi-dimensional plans.
//
//   cc -O3 -march=native fftw_step_nd.c -o fftw_step_nd -lfftw3 -lm
//   fftw_step_nd K POINTS STEPS paper|cubic    K is 32x32 or 21x21x21; POINTS is 0 (Galerkin) or like K (padded)
//
// Prints ns per member-step on one core (planning excluded), then the H2xH1 norm after STEPS steps of
// h = 1/64. The time is the best of 3 passes with in-place plans and 3 with out-of-place plans, since
// which is faster depends on the size and the machine.
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double h = 1. / 64, kappa = .01;

// A two-dimensional problem has K[0] = 0 and one point on that axis. The state is stored as rows
// along the last axis, which holds only the modes 0..K[2].
static int cubic, dims, K[3], width, state_rows;
static fftw_complex *u, *v;

// A derivative along axis 0, 1 or 2, or one of these.
enum { VALUE = 3, LAPLACIAN = 4 };

typedef struct {
    int n[3], rows, half, real_stride;
    int *grid_row;  // by state row
    double *real[5];
    fftw_complex *spec[5];
    fftw_plan to_grid, to_spec;
} Grid;

static int mode0(int row) { return row / (2 * K[1] + 1) - K[0]; }
static int mode1(int row) { return row % (2 * K[1] + 1) - K[1]; }
static int signed_mode(int i, int n) { return 2 * i < n ? i : i - n; }

static Grid grid(const int n[3], int fields, int in_place) {
    Grid g = {.n = {n[0], n[1], n[2]}, .rows = n[0] * n[1], .half = n[2] / 2 + 1};
    g.real_stride = in_place ? 2 * g.half : n[2];
    for (int f = 0; f < fields; f++) {
        // Out of place, one spectrum serves every field in turn, and so stays in cache.
        g.spec[f] = in_place || f == 0 ? fftw_alloc_complex((size_t)g.rows * g.half) : g.spec[0];
        g.real[f] = in_place ? (double *)g.spec[f] : fftw_alloc_real((size_t)g.rows * n[2]);
    }
    const unsigned flags = FFTW_MEASURE | FFTW_DESTROY_INPUT;
    g.to_grid = fftw_plan_dft_c2r(dims, n + 3 - dims, g.spec[0], g.real[0], flags);
    g.to_spec = fftw_plan_dft_r2c(dims, n + 3 - dims, g.real[0], g.spec[0], flags);
    g.grid_row = malloc(state_rows * sizeof *g.grid_row);
    for (int r = 0; r < state_rows; r++) g.grid_row[r] = (mode0(r) + n[0]) % n[0] * n[1] + (mode1(r) + n[1]) % n[1];
    return g;
}

// Puts the values of u, or of a derivative, into a field. The transform destroys its input, so the
// zeros are written every time.
static void synthesize(const Grid *g, int field, int derivative) {
    const int count = width;
    fftw_complex *restrict s = g->spec[field];
    for (int i0 = 0; i0 < g->n[0]; i0++)
        for (int i1 = 0; i1 < g->n[1]; i1++, s += g->half) {
            const int j0 = signed_mode(i0, g->n[0]), j1 = signed_mode(i1, g->n[1]);
            if (abs(j0) > K[0] || abs(j1) > K[1]) {
                memset(s, 0, g->half * sizeof *s);
                continue;
            }
            const fftw_complex *restrict from = u + (size_t)((j0 + K[0]) * (2 * K[1] + 1) + j1 + K[1]) * count;
            const double across = (double)j0 * j0 + (double)j1 * j1, k = derivative == 0 ? j0 : j1;
            if (derivative == VALUE) memcpy(s, from, count * sizeof *s);
            else if (derivative == LAPLACIAN) for (int j = 0; j < count; j++) s[j] = -(across + (double)j * j) * from[j];
            else if (derivative == 2) for (int j = 0; j < count; j++) s[j] = CMPLX(-j * cimag(from[j]), j * creal(from[j]));
            else for (int j = 0; j < count; j++) s[j] = CMPLX(-k * cimag(from[j]), k * creal(from[j]));
            memset(s + count, 0, (g->half - count) * sizeof *s);
        }
    fftw_execute_dft_c2r(g->to_grid, g->spec[field], g->real[field]);
}

// Leaves in spec[0] the coefficients of the chosen terms: u lap u, g, or their sum. Always inlined, so
// that each call has loops without branches.
static inline __attribute__((always_inline)) void force(const Grid *g, int with_product, int with_g, int axes) {
    int fields = 0;
    synthesize(g, fields++, VALUE);
    if (with_g) for (int axis = 3 - axes; axis < 3; axis++) synthesize(g, fields++, axis);
    if (with_product) synthesize(g, fields++, LAPLACIAN);

    const int n = g->n[2];
    const double scale = 1. / g->rows / n;
    for (int r = 0; r < g->rows; r++) {
        const size_t start = (size_t)r * g->real_stride;
        double *restrict p = g->real[0] + start;
        const double *restrict lap = g->real[fields - 1] + start, *restrict ux = g->real[1] + start;
        const double *restrict uy = with_g ? g->real[2] + start : 0;
        const double *restrict uz = with_g && axes == 3 ? g->real[3] + start : 0;
        for (int i = 0; i < n; i++) {
            double f = with_g ? ux[i] * ux[i] + uy[i] * uy[i] + kappa * p[i] * p[i] * p[i] : p[i] * lap[i];
            if (with_g && axes == 3) f += uz[i] * uz[i];
            if (with_g && with_product) f += p[i] * lap[i];
            p[i] = f * scale;
        }
    }
    fftw_execute(g->to_spec);
}

typedef struct {
    double *w, *c, *sw, *ws, *kick;
} Multipliers;

static Multipliers multipliers(void) {
    const size_t count = (size_t)state_rows * width;
    double *all = malloc(5 * count * sizeof *all);
    Multipliers m = {all, all + count, all + 2 * count, all + 3 * count, all + 4 * count};
    for (size_t i = 0; i < count; i++) {
        const double j0 = mode0(i / width), j1 = mode1(i / width), j2 = i % width;
        const double w = m.w[i] = sqrt(1 + j0 * j0 + j1 * j1 + j2 * j2), xi = h * w, sinc = sin(xi / 2) / (xi / 2);
        m.c[i] = cos(xi), m.sw[i] = sin(xi) / w, m.ws[i] = sin(xi) * w, m.kick[i] = h * kappa * sinc * sinc;
    }
    return m;
}

static void cubic_force(const Grid *g) {
    synthesize(g, 0, VALUE);
    const int n = g->n[2];
    const double scale = -1. / g->rows / n;
    for (int r = 0; r < g->rows; r++) {
        double *restrict p = g->real[0] + (size_t)r * g->real_stride;
        for (int i = 0; i < n; i++) p[i] *= p[i] * p[i] * scale;
    }
    fftw_execute(g->to_spec);
}

// `nodes` is null where one grid is enough.
static void step(const Grid *wide, const Grid *nodes, Multipliers m) {
    if (nodes) force(wide, 1, 0, 0);
    if (nodes && dims == 2) force(nodes, 0, 1, 2);
    if (nodes && dims == 3) force(nodes, 0, 1, 3);
    if (cubic) cubic_force(wide);
    if (!cubic && !nodes && dims == 2) force(wide, 1, 1, 2);
    if (!cubic && !nodes && dims == 3) force(wide, 1, 1, 3);

    const int count = width;
    for (int r = 0; r < state_rows; r++) {
        const size_t start = (size_t)r * count;
        fftw_complex *restrict f = wide->spec[0] + (size_t)wide->grid_row[r] * wide->half;
        if (nodes) {
            const fftw_complex *restrict rest = nodes->spec[0] + (size_t)nodes->grid_row[r] * nodes->half;
            for (int j = 0; j < count; j++) f[j] += rest[j];
        }
        fftw_complex *restrict p = u + start, *restrict q = v + start;
        const double *restrict c = m.c + start, *restrict sw = m.sw + start;
        const double *restrict ws = m.ws + start, *restrict kick = m.kick + start;
        for (int j = 0; j < count; j++) {
            fftw_complex kicked = q[j] + kick[j] * f[j], old = p[j];
            p[j] = c[j] * old + sw[j] * kicked, q[j] = c[j] * kicked - ws[j] * old;
        }
    }
}

// The initial data, half a step on.
static void start(Multipliers m) {
    for (size_t i = 0; i < (size_t)state_rows * width; i++) {
        const double w = m.w[i], k = sqrt(round(w * w - 1)), x = h * w / 2;
        const double u0 = 1 / sqrt(1 + pow(k, 11.02)), v0 = 1 / sqrt(1 + pow(k, 9.02));
        u[i] = cos(x) * u0 + sin(x) / w * v0, v[i] = cos(x) * v0 - sin(x) * w * u0;
    }
}

// The norm, half a step back.
static double final_norm(Multipliers m) {
    double sum = 0;
    for (size_t i = 0; i < (size_t)state_rows * width; i++) {
        const double w = m.w[i], x = h * w / 2, w2 = w * w;
        const double a = cabs(cos(x) * u[i] - sin(x) / w * v[i]), b = cabs(cos(x) * v[i] + sin(x) * w * u[i]);
        sum += (i % width ? 2 : 1) * (w2 * w2 * a * a + w2 * b * b);
    }
    return sqrt(sum);
}

static int smooth_even(int n) {
    for (n += n & 1;; n += 2) {
        int m = n;
        for (int p = 2; p <= 5; p++) while (m % p == 0) m /= p;
        if (m == 1) return n;
    }
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

// Reads AxB or AxBxC into the end of `sizes`, and returns the number of axes.
static int read_sizes(const char *text, int sizes[3]) {
    int read[3], count = sscanf(text, "%dx%dx%d", read, read + 1, read + 2);
    for (int i = 0; i < count; i++) sizes[3 - count + i] = read[i];
    return count;
}

int main(int argc, char **argv) {
    int wide_size[3] = {1, 1, 1}, node_size[3] = {1, 1, 1};
    const int padded = argc == 5 && strcmp(argv[2], "0") != 0;
    if (argc != 5 || (dims = read_sizes(argv[1], K)) < 2 || (padded && read_sizes(argv[2], wide_size) != dims))
        return fprintf(stderr, "usage: fftw_step_nd KxK[xK] 0|POINTSxPOINTS[xPOINTS] STEPS paper|cubic\n"), 2;
    const int steps = atoi(argv[3]);
    cubic = strcmp(argv[4], "cubic") == 0;
    const int two_grids = !padded && !cubic;
    for (int axis = 3 - dims; axis < 3; axis++) {
        node_size[axis] = 2 * K[axis] + 1;
        if (!padded) wide_size[axis] = cubic ? node_size[axis] : smooth_even(3 * K[axis] + 1);
        if (wide_size[axis] < node_size[axis]) return fprintf(stderr, "POINTS must be at least 2K+1\n"), 2;
    }
    width = K[2] + 1, state_rows = node_size[0] * node_size[1];
    u = fftw_alloc_complex((size_t)state_rows * width), v = fftw_alloc_complex((size_t)state_rows * width);
    const Multipliers m = multipliers();

    double best = INFINITY, norm = 0;
    for (int in_place = 0; in_place < 2; in_place++) {
        Grid wide = grid(wide_size, cubic ? 1 : padded ? dims + 2 : 2, in_place), nodes = {0};
        if (two_grids) nodes = grid(node_size, dims + 1, in_place);
        for (int repeat = 0; repeat < 3; repeat++) {
            start(m);
            const double began = now();
            for (int n = 0; n < steps; n++) step(&wide, two_grids ? &nodes : 0, m);
            const double took = now() - began;
            if (took < best) best = took, norm = final_norm(m);
        }
    }
    printf("%.1f %.13f\n", best / steps * 1e9, norm);
}
