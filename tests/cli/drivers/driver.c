/* Compares the emitted 2x3x4 code with the ordinary product, on numbers or on 2x2 blocks. */
#include <stdlib.h>

#ifdef BLOCKS
#define SIDE 2
typedef struct { double at[4]; } Block;

static Block combine(Block x, double p, Block y, double q)
{
    for (int i = 0; i < 4; i++) x.at[i] = p * x.at[i] + q * y.at[i];
    return x;
}

static Block times(Block x, Block y)
{
    Block z;
    for (int i = 0; i < 4; i++) z.at[i] = x.at[i & 2] * y.at[i & 1] + x.at[i | 1] * y.at[i | 2];
    return z;
}

#define FMM_T Block
#define FMM_ADD(x, y) combine(x, 1, y, 1)
#define FMM_SUB(x, y) combine(x, 1, y, -1)
#define FMM_NEG(x) combine(x, -1, x, 0)
#define FMM_SCALE(x, n, d) combine(x, (double)(n) / (d), x, 0)
#define FMM_MUL(x, y) times(x, y)
#define AT(matrix, width, i, j) matrix[(i) / 2 * width + (j) / 2].at[(i) % 2 * 2 + (j) % 2]
#else
#define SIDE 1
#define AT(matrix, width, i, j) matrix[(i) * width + (j)]
#endif

#include "emitted"

int main(void)
{
    for (int trial = 0; trial < 20; trial++) {
        FMM_T a[6], b[12], c[8];
        for (int j = 0; j < 3 * SIDE; j++) {
            for (int i = 0; i < 2 * SIDE; i++) AT(a, 3, i, j) = rand() % 19;
            for (int k = 0; k < 4 * SIDE; k++) AT(b, 4, j, k) = rand() % 19;
        }
        fmm_2x3x4(a, b, c);
        for (int i = 0; i < 2 * SIDE; i++)
            for (int k = 0; k < 4 * SIDE; k++) {
                double expected = 0, found = AT(c, 4, i, k);
                for (int j = 0; j < 3 * SIDE; j++) expected += AT(a, 3, i, j) * AT(b, 4, j, k);
#ifdef mod2
                expected = (long)expected % 2;
                if (SIDE > 1) found = (long)found % 2;
#endif
                if (found != expected) return 1;
            }
    }
    return 0;
}
