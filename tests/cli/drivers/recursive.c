/* Compares the emitted fmm_gemm with three loops. The entries are integers. */

#include <stddef.h>

static int allocations, live, fails;
static void *counted_malloc(size_t bytes);
static void counted_free(void *pointer);
#define FMM_MALLOC(bytes) counted_malloc(bytes)
#define FMM_FREE(pointer) counted_free(pointer)
#include "emitted"

#include <assert.h>
#include <math.h>
#include <stdio.h>

static void *counted_malloc(size_t bytes)
{
    allocations++, live += !fails;
    return fails ? NULL : malloc(bytes);
}

static void counted_free(void *pointer)
{
    live--;
    free(pointer);
}

/* What lies between the rows is not a number, so reading or writing there shows. */
static double *matrix(size_t rows, size_t columns, size_t stride, int is_filled)
{
    double *x = malloc((rows * stride + 1) * sizeof(double));
    for (size_t at = 0; at <= rows * stride; at++)
        x[at] = is_filled && at < rows * stride && at % stride < columns ? rand() % 19 - 9 : NAN;
    return x;
}

static void compare(size_t n, size_t m, size_t p, int levels)
{
    const size_t lda = m + rand() % 3, ldb = p + rand() % 3, ldc = p + rand() % 3;
    double *a = matrix(n, m, lda, 1), *b = matrix(m, p, ldb, 1), *c = matrix(n, p, ldc, 0);
    if (fmm_bytes(n, m, p, levels) > 0) {
        fails = 1;
        assert(fmm_gemm(n, m, p, a, lda, b, ldb, c, ldc, levels) == ENOMEM);
        for (size_t at = 0; at < n * ldc; at++)
            assert(isnan(c[at]));
    }
    fails = allocations = 0;
    assert(fmm_gemm(n, m, p, a, lda, b, ldb, c, ldc, levels) == 0 && allocations <= 1 && live == 0);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < ldc; k++) {
            double sum = 0;
            for (size_t j = 0; j < m && k < p; j++)
                sum += a[i * lda + j] * b[j * ldb + k];
            assert(k < p ? fabs(c[i * ldc + k] - sum) <= TOLERANCE : isnan(c[i * ldc + k]));
        }
    free(a), free(b), free(c);
}

int main(void)
{
    for (int round = 0; round < 300; round++)
        compare(rand() % 40, rand() % 40, rand() % 40, rand() % (LEVELS + 2) - 1);
    compare(131, 130, 133, LEVELS);
    compare(3, 3, 3, INT_MAX);

    double x = 1;
    assert(fmm_gemm(1, 2, 1, &x, 1, &x, 1, &x, 1, 1) == EINVAL);
    assert(fmm_gemm(1, 1, 1, &x, SIZE_MAX, &x, 1, &x, 1, 1) == EINVAL && x == 1);
    assert(fmm_gemm(0, 5, 5, NULL, 0, NULL, 0, NULL, 0, 1) == 0);
    assert(fmm_gemm(1, 0, 1, NULL, 0, NULL, 0, &x, 1, 1) == 0 && x == 0);
    assert(fmm_levels(100, 100, 100, -1) == 0 && (fmm_levels(1 << 20, 1 << 20, 1 << 20, -1) > 0) == PAYS);
    puts("ok");
    return 0;
}
