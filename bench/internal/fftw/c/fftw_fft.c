// Times FFTW's batched forward real transform, planned with FFTW_MEASURE.
//
//   cc -O3 -march=native fftw_fft.c -o fftw_fft -lfftw3 -lm
//   fftw_fft                    prints FFTW's version, which names the instruction sets built in
//   fftw_fft N BATCH SECONDS    reads BATCH sequences of N native doubles from standard input
//
// Prints ns per transform (the best of 5 passes of about SECONDS each, planning excluded) and the widest
// instruction set in the plan, then the coefficients of the first sequence, one to a line. Sequences
// are tried both one after another and interleaved, as in a tile, and the faster layout counts.
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// Longer interleaved batches take seconds to plan, and lose in the cache.
enum { LONGEST_INTERLEAVED = 512 };

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

static double pass(fftw_plan plan, long calls) {
    const double began = now();
    for (long i = 0; i < calls; i++) fftw_execute(plan);
    return now() - began;
}

static double seconds_per_call(fftw_plan plan, double pass_seconds) {
    long calls = 1;
    while (pass(plan, calls) < pass_seconds / 2) calls *= 2;
    double best = INFINITY;
    for (int repeat = 0; repeat < 5; repeat++) best = fmin(best, pass(plan, calls) / calls);
    return best;
}

// A plan's description names its codelets, and a SIMD codelet's name ends in its instruction set.
static const char *instruction_set(fftw_plan plan) {
    static const char *suffixes[] = {"_avx512", "_avx2", "_avx", "_sse2", "_neon", "_vsx"};
    char *description = fftw_sprint_plan(plan);
    const char *widest = "scalar";
    for (int i = sizeof suffixes / sizeof *suffixes; i-- > 0;)
        if (strstr(description, suffixes[i])) widest = suffixes[i] + 1;
    free(description);
    return widest;
}

int main(int argc, char **argv) {
    if (argc == 1) return puts(fftw_version), 0;
    if (argc != 4) return fprintf(stderr, "usage: fftw_fft [N BATCH SECONDS]\n"), 2;
    const int n = atoi(argv[1]), batch = atoi(argv[2]), half = n / 2 + 1;
    const size_t count = (size_t)n * batch;
    double *input = malloc(count * sizeof *input), *real = fftw_alloc_real(count);
    fftw_complex *spec = fftw_alloc_complex((size_t)half * batch), *first = fftw_alloc_complex(half);
    if (fread(input, sizeof *input, count, stdin) != count) return fprintf(stderr, "input is too short\n"), 2;

    double best = INFINITY;
    const char *best_set = "";
    for (int interleaved = 0; interleaved <= (batch > 1 && n <= LONGEST_INTERLEAVED); interleaved++) {
        const int stride = interleaved ? batch : 1, real_distance = interleaved ? 1 : n;
        fftw_plan plan = fftw_plan_many_dft_r2c(1, &n, batch, real, 0, stride, real_distance, spec, 0, stride,
                                                interleaved ? 1 : half, FFTW_MEASURE);
        for (size_t i = 0; i < count; i++) real[i % n * stride + i / n * real_distance] = input[i];
        const double took = seconds_per_call(plan, atof(argv[3]));
        if (took < best) {
            best = took, best_set = instruction_set(plan);
            for (int k = 0; k < half; k++) memcpy(first[k], spec[(size_t)k * stride], sizeof *first);
        }
    }
    printf("%.3f %s\n", best / batch * 1e9, best_set);
    for (int k = 0; k < half; k++) printf("%.17g %.17g\n", first[k][0], first[k][1]);
}
