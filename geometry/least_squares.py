"""The damped least-squares solver, for thrust allocation and inverse kinematics alike."""

from .banded import solve_banded
from .compiled import Floats, helper


@helper
def damped_least_squares(
    matrix: Floats, target: Floats, damping: float, solution: Floats, work: Floats
) -> None:
    """solution = A' (A A' + damping^2 I)^-1 target, which minimises |Ax - b|^2 + |damping x|^2.

    `target` is overwritten. `work` is scratch, square, with a row for each of A's.
    """
    rows, columns = matrix.shape
    for i in range(rows):
        for j in range(i + 1):
            total = damping * damping if i == j else 0.0
            for k in range(columns):
                total += matrix[i, k] * matrix[j, k]
            work[i, i - j] = total
    solve_banded(work, target, rows)
    for k in range(columns):
        solution[k] = 0.0
        for i in range(rows):
            solution[k] += matrix[i, k] * target[i]
