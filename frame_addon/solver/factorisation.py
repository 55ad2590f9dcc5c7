"""Cholesky factors of a symmetric matrix that is made of 6 × 6 node blocks."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from ..model import Bools, Floats, Ints

LARGEST_BAND = 5e7  # entries


@dataclass(frozen=True, eq=False)
class BlockMatrix:
    """`diagonal` is (nodes, 6, 6); `off[i]` adds to the block at `pairs[i]`, and its transpose to the mirror block.

    Only the `free` (nodes, 6) rows and columns count. `scale` (nodes, 6) is a stiffness to measure each against.
    """

    diagonal: Floats
    pairs: Ints
    off: Floats
    free: Bools
    scale: Floats


class NotPositiveError(ArithmeticError):
    """The matrix is not positive definite, as far as rounding can tell."""


class Factors:
    """Solves with `matrix`, after adding `shift` times its scale to the diagonal."""

    def __init__(self, matrix: BlockMatrix, shift: float = 0.0) -> None:
        count, (first, second) = len(matrix.free), matrix.pairs.T
        graph = sparse.csr_array((np.ones(len(first)), (first, second)), (count, count))
        rows = (6 * reverse_cuthill_mckee(graph)[:, None] + np.arange(6)).ravel()
        self._rows = rows[matrix.free.ravel()[rows]]
        size = len(self._rows)
        number = np.full((count, 6), -1)
        number.flat[self._rows] = np.arange(size)
        i = np.repeat(np.concatenate([number, number[first]]), 6, axis=1).ravel()
        j = np.tile(np.concatenate([number, number[second]]), 6).ravel()
        diagonal = np.tril(matrix.diagonal) + shift * matrix.scale[:, :, None] * np.eye(6)
        kept = (i >= 0) & (j >= 0)
        values = np.concatenate([diagonal, matrix.off]).ravel()[kept]
        i, j = np.maximum(i, j)[kept], np.minimum(i, j)[kept]
        width = int((i - j).max(initial=0)) + 1
        if width * size <= LARGEST_BAND:
            band = np.bincount(j * width + i - j, values, width * size).reshape(size, width).T
            band, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
            self._solve = lambda loads: lapack.dpbtrs(band, loads, lower=1)[0]
        else:
            lower = sparse.csc_array((values, (i, j)), (size, size))
            whole = (lower + sparse.tril(lower, -1).T).tocsc()
            try:
                factors = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            except RuntimeError as error:
                raise NotPositiveError from error
            failed = not (factors.U.diagonal() > 0).all()
            self._solve = factors.solve
        if failed:
            raise NotPositiveError

    def solve(self, loads: Floats) -> Floats:
        """(nodes, 6, columns) in and out; zero where a freedom is not free."""
        result = np.zeros((loads.shape[0] * 6, loads.shape[2]))
        if len(self._rows) and loads.size:
            result[self._rows] = self._solve(loads.reshape(result.shape)[self._rows])
        return result.reshape(loads.shape)


def shifted_factors(matrix: BlockMatrix) -> Factors:
    """Factors of a semi-definite matrix, with about the least shift that rounding allows."""
    for shift in 1e-15, 1e-14, 1e-12:
        try:
            return Factors(matrix, shift)
        except NotPositiveError:
            continue
    return Factors(matrix, 1e-9)
