"""Compares the emitted 2×3×4 code with the ordinary product, on fractions and on 2×2 blocks."""

import random
import runpy
import sys
from fractions import Fraction


class Block(tuple):
    def __add__(self, other):
        return Block(x + y for x, y in zip(self, other))

    def __sub__(self, other):
        return self + -other

    def __neg__(self):
        return self * -1

    def __mul__(self, number):
        return Block(x * number for x in self)

    def __truediv__(self, number):
        return self * Fraction(1, number)

    def __mod__(self, number):
        return Block(x % number for x in self)

    def __matmul__(self, other):
        return Block(self[i & 2] * other[i & 1] + self[i | 1] * other[i | 2] for i in range(4))


def number():
    return Fraction(random.randrange(-9, 10))


random.seed(1)
fmm = runpy.run_path("emitted")["fmm_2x3x4"]
for entry, times in [(number, Fraction.__mul__), (lambda: Block(number() for _ in range(4)), Block.__matmul__)] * 10:
    a = [[entry() for _ in range(3)] for _ in range(2)]
    b = [[entry() for _ in range(4)] for _ in range(3)]
    c = [[times(x[0], b[0][k]) + times(x[1], b[1][k]) + times(x[2], b[2][k]) for k in range(4)] for x in a]
    assert fmm(a, b, times) == ([[x % 2 for x in row] for row in c] if sys.argv[1] == "mod2" else c)
print("ok")
