/* The transform as a C programmer would tune it: vectorised libm, measured FFTW plans, OpenMP.
   Built and called by compare.py. Planning is not timed. */
#include <fftw3.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { BLOCK = 1024 };
static fftwf_plan plan;

void prepare(int n) {
    fftwf_complex *in = fftwf_alloc_complex(n), *out = fftwf_alloc_complex(n);
    fftwf_set_timelimit(10);
    plan = fftwf_plan_dft_1d(n, in, out, FFTW_BACKWARD, FFTW_MEASURE);
    fftwf_free(in);
    fftwf_free(out);
}

void transform(int n, int trials, const int64_t *offset, const double *start, const double *stop,
               const double *time, const int32_t *neuron, fftwf_complex *mu) {
#pragma omp parallel
    {
        fftwf_complex *sums = fftwf_alloc_complex(n + 1), *spectrum = fftwf_alloc_complex(n);
        float angle[BLOCK], re[BLOCK], im[BLOCK];
#pragma omp for schedule(guided)
        for (int i = 0; i < trials; i++) {
            memset(sums, 0, (n + 1) * sizeof *sums);
            double t0 = start[i], scale = 2 * M_PI / (stop[i] - t0);
            for (int64_t at = offset[i]; at < offset[i + 1]; at += BLOCK) {
                int m = offset[i + 1] - at < BLOCK ? offset[i + 1] - at : BLOCK;
                for (int j = 0; j < m; j++) angle[j] = (time[at + j] - t0) * scale;
                for (int j = 0; j < m; j++) re[j] = cosf(angle[j]);
                for (int j = 0; j < m; j++) im[j] = sinf(angle[j]);
                for (int j = 0; j < m; j++) {
                    sums[neuron[at + j]][0] += re[j];
                    sums[neuron[at + j]][1] += im[j];
                }
            }
            memcpy(sums[0], sums[n], sizeof *sums); /* neuron N is bin 0 */
            fftwf_execute_dft(plan, sums, spectrum);
            float *row = mu[(int64_t)i * n], *from = spectrum[1], norm = 1.0f / n;
            for (int k = 0; k < 2 * (n - 1); k++) row[k] = from[k] * norm;
            row[2 * n - 2] = spectrum[0][0] * norm; /* helix N is bin 0 */
            row[2 * n - 1] = spectrum[0][1] * norm;
        }
        fftwf_free(sums);
        fftwf_free(spectrum);
    }
}

/* The limit: read every input byte and write every output byte, computing nothing. */
int64_t touch(int n, int trials, const int64_t *offset, const int64_t *time, const int32_t *neuron,
              fftwf_complex *mu) {
    int64_t sum = 0;
#pragma omp parallel for schedule(guided) reduction(+ : sum)
    for (int i = 0; i < trials; i++) {
        for (int64_t j = offset[i]; j < offset[i + 1]; j++) sum += time[j] ^ neuron[j];
        memset(mu[(int64_t)i * n], 0, n * sizeof *mu);
    }
    return sum;
}
