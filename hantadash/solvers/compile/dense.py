"""Gaussian elimination with partial pivoting, for the small systems of typed models."""

from hantadash.arrays import Floats
from hantadash.solvers.compile.jit import subroutine
from hantadash.solvers.compile.tape import Places


@subroutine
def factor(matrix: Floats, pivots: Places) -> None:
    """In place. A singular matrix later gives a solution that is not finite."""
    size = len(matrix)
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[best, k]):
                best = i
        pivots[k] = best
        if best != k:
            for j in range(size):
                matrix[k, j], matrix[best, j] = matrix[best, j], matrix[k, j]
        inverse = matrix[k, k] = 1 / matrix[k, k]
        above = matrix[k][k + 1 :]
        for i in range(k + 1, size):
            if matrix[i, k] != 0:
                multiple = matrix[i, k] = matrix[i, k] * inverse
                row = matrix[i][k + 1 :]
                for j in range(len(row)):
                    row[j] -= multiple * above[j]


@subroutine
def solve(matrix: Floats, pivots: Places, vector: Floats) -> None:
    """In place, with what `factor` left."""
    size = len(matrix)
    for k in range(size):
        vector[k], vector[pivots[k]] = vector[pivots[k]], vector[k]
    for i in range(1, size):
        total = 0.0
        for j in range(i):
            total += matrix[i, j] * vector[j]
        vector[i] -= total
    for i in range(size - 1, -1, -1):
        total, row, known = 0.0, matrix[i][i + 1 :], vector[i + 1 :]
        for j in range(len(row)):
            total += row[j] * known[j]
        vector[i] = (vector[i] - total) * matrix[i, i]
