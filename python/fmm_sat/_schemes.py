"""Schemes, as NumPy arrays and as files."""

from __future__ import annotations

import functools
import re
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native
from ._arguments import PathLike
from ._tensors import Tensor, TensorLike, native_tensor, numbers, product_with

S = TypeVar("S", bound="Scheme")

_MOST_PRODUCTS_SHOWN = 100
_FORMATS = {".exp": "exp", ".m": "m", ".mpl": "mpl", ".npz": "npz", ".sms": "sms", ".txt": "equations"}


class Scheme:
    """The matrices U, V and W, each with a row for each entry of A, B or C, and a column for each product.

    Product r is `(u[:, r] @ a) * (v[:, r] @ b)`, and `c = w @ products`. Matrices are flattened row by row. With
    `transpose_c`, the rows of `w` go through C column by column, as in AlphaTensor's files.

    The coefficients may be integers, `Fraction`s or floats; a float stands for its exact value. Without `tensor`, the
    sizes must fit a matrix product. A scheme that you make or read may be wrong, and `verify` tells.
    """

    def __init__(
        self, u: ArrayLike, v: ArrayLike, w: ArrayLike, tensor: TensorLike | None = None, *, transpose_c: bool = False
    ) -> None:
        matrices = [numbers(name, matrix) for name, matrix in zip("uvw", (u, v, w))]
        shapes = [matrix.shape for matrix in matrices]
        if any(len(shape) != 2 or shape[1] != shapes[0][1] for shape in shapes):
            raise ValueError(f"u, v and w need a row for each entry and a column for each product, not {shapes}")
        sizes, rank = tuple(shape[0] for shape in shapes), shapes[0][1]
        meant = product_with(sizes) if tensor is None else native_tensor(tensor, "ternary")
        if meant is None:
            raise ValueError(f"u, v and w have {sizes} rows, which fits no matrix product; pass `tensor`")
        if meant.sizes() != sizes:
            raise ValueError(f"u, v and w have {sizes} rows, but {meant} needs {meant.sizes()}")
        if transpose_c:
            if (sides := meant.shape()) is None:
                raise ValueError(f"transpose_c needs a matrix product, and {meant} is none")
            matrices[2] = matrices[2].reshape(sides[2], sides[0], rank).swapaxes(0, 1).reshape(shapes[2])
        self._native: _native.Scheme = _native.Scheme(meant, rank, *_coefficients(matrices))

    @classmethod
    def _of(cls: type[S], native: _native.Scheme) -> S:
        scheme = cls.__new__(cls)
        scheme._native = native
        return scheme

    @property
    def rank(self) -> int:
        """The number of products."""
        return self._native.rank()

    @property
    def tensor(self) -> Tensor:
        """What it should compute."""
        return Tensor(self._native.tensor())

    @functools.cached_property
    def _matrices(self) -> list[NDArray[Any]]:
        texts, terms = self._native.terms()
        values: list[Any] = [Fraction(text) for text in texts]
        are_small = all(value.denominator == 1 and abs(value) < 2**63 for value in values)
        table = np.array([int(value) for value in values], np.int64) if are_small else np.array(values, object)
        which, entry, product, place = np.frombuffer(terms, np.int64).reshape(-1, 4).T
        sizes = self._native.tensor().sizes()
        stacked = np.full((sum(sizes), self.rank), 0 if are_small else Fraction(0), table.dtype)
        stacked[np.cumsum([0, *sizes])[which] + entry, product] = table[place]
        stacked.flags.writeable = False
        return np.vsplit(stacked, [sizes[0], sizes[0] + sizes[1]])

    @property
    def u(self) -> NDArray[Any]:
        """The weights of A, read-only. U, V and W are int64 if all fits, and else arrays of `Fraction`s."""
        return self._matrices[0]

    @property
    def v(self) -> NDArray[Any]:
        """The weights of B."""
        return self._matrices[1]

    @property
    def w(self) -> NDArray[Any]:
        """The weights of the products in C."""
        return self._matrices[2]

    def verify(self, ring: str | None = None) -> str | None:
        """The ring in which the scheme is right, or None if it is wrong.

        That is the first of "ternary", "integer", "rational", "mod2" and "mod3", or else `ring` if you name one. Mod 2
        is tried unasked only if no coefficient is negative, since it would hide a wrong sign.
        """
        return self._native.verify(None if ring is None else _arguments.text("ring", ring))

    @property
    def is_verified_exactly(self) -> bool:
        """False if it is so large that `verify` tests random points, and errs with a chance below 2**-100."""
        return self._native.is_verified_exactly()

    def failing_equations(self, ring: str = "rational") -> int:
        """How many Brent equations fail, as a score for a candidate. "mod2" and "mod3" count modulo that number."""
        return self._native.failing_equations(_arguments.text("ring", ring))

    def write(self, path: PathLike, to: str | None = None, *, overwrite: bool = False) -> None:
        """Saves a right scheme in a format of `fmm-sat convert`; by default as the ending says, or else as JSON.

        A file with other content is replaced only with `overwrite`.
        """
        target = _arguments.path("path", path)
        content = self._native.to_bytes(_arguments.text("to", to or _FORMATS.get(target.suffix, "json")))
        with _arguments.replacing(target, overwrite) as written:
            written.write_bytes(content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and self._native == other._native

    def __hash__(self) -> int:
        return hash(self._native.terms()[1])

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return _restored, (type(self), self.u, self.v, self.w, self.tensor), state

    def _summary(self) -> str:
        ring = self.verify()
        how = "exactly" if self.is_verified_exactly else "at random points"
        verdict = f"{ring}, verified {how}" if ring else f"WRONG, failing equations: {self.failing_equations()}"
        return f"Scheme for {self.tensor} with the rank {self.rank}: {verdict}"

    def __str__(self) -> str:
        return f"{self._summary()}\n{self._native}".rstrip()

    def __repr__(self) -> str:
        return str(self) if self.rank <= _MOST_PRODUCTS_SHOWN else f"{self._summary()}. print() shows its equations."

    def _repr_markdown_(self) -> str | None:
        if self.rank > _MOST_PRODUCTS_SHOWN or self.verify() is None or not self._native.terms()[1]:
            return None
        latex = self._native.emit({"to": "latex"}, _native.Search({}))
        equations = re.split(r"\\(?:begin|end){align\*}", latex)[1]
        return f"{self._summary()}\n\n$$\\begin{{aligned}}{equations}\\end{{aligned}}$$"


def _restored(kind: type[S], u: ArrayLike, v: ArrayLike, w: ArrayLike, tensor: Tensor) -> S:
    return kind._of(Scheme(u, v, w, tensor)._native)


def _coefficients(matrices: list[NDArray[Any]]) -> tuple[bytes, list[tuple[int, str]]]:
    """All that fit 64-bit integers, with zeros for the others; and those others by their places."""
    if all(np.can_cast(matrix.dtype, np.int64) for matrix in matrices):
        return np.concatenate(matrices, dtype=np.int64).tobytes(), []
    if all(matrix.dtype.char in "fd" for matrix in matrices):
        floats = np.concatenate(matrices)
        if np.abs(floats).max(initial=0) < 2**53 and ((integers := floats.astype(np.int64)) == floats).all():
            return integers.tobytes(), []
    dense, more, start = [], [], 0
    for name, matrix in zip("uvw", matrices):
        values = matrix.ravel()
        if values.dtype.kind == "O":
            is_small = np.fromiter((type(value) is int and abs(value) < 2**62 for value in values), bool, values.size)
        else:
            is_small = (np.abs(values.astype(np.float64)) < 2**53) & (values == np.rint(values))
        dense.append(np.where(is_small, values, 0).astype(np.int64))
        more += [(start + place, _fraction(name, values[place])) for place in np.flatnonzero(~is_small).tolist()]
        start += values.size
    return np.concatenate(dense).tobytes(), more


def _fraction(name: str, value: Any) -> str:
    try:
        if hasattr(value, "as_integer_ratio"):
            return "{}/{}".format(*value.as_integer_ratio())
        return f"{int(value.numerator)}/{int(value.denominator)}"
    except (AttributeError, TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} holds {value!r}, which is no finite real number") from None


def native_scheme(scheme: Any, tensor: TensorLike | None = None) -> _native.Scheme:
    """Of a Scheme, or of (u, v, w)."""
    if isinstance(scheme, Scheme):
        return scheme._native if tensor is None else Scheme(scheme.u, scheme.v, scheme.w, tensor)._native
    if not isinstance(scheme, tuple | list | np.ndarray):
        raise ValueError(f"expected a Scheme or (u, v, w), not a {type(scheme).__name__}; read() loads a file")
    try:
        u, v, w = scheme
    except (TypeError, ValueError):
        raise ValueError("expected a Scheme, or the three matrices (u, v, w)") from None
    return Scheme(u, v, w, tensor)._native


SchemeLike = Scheme | tuple[ArrayLike, ArrayLike, ArrayLike]


def read(path: PathLike, tensor: TensorLike | None = None) -> Scheme:
    """Reads a scheme in any of the field's formats, without verifying it. "FILE#NAME" is one of several.

    `tensor` says what it computes, if the file does not.
    """
    meant = None if tensor is None else native_tensor(tensor, "ternary")
    return Scheme._of(_native.Scheme.read(_arguments.path("path", path), meant))
