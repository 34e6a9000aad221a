import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from corefsys.eval.assignment import assign, best_total

# Few distinct values make ties, and thirds and sevenths make rounding decide them.
PALETTES = {"equal": [1], "whole": [1, 2, 3], "fractions": [1 / 3, 2 / 3, 1, 0.1, 0.2, 0.3, 0.7, 1 / 7, 3 / 7, 0.6]}


def random_weights(rng, rows, columns, density, palette):
    return [{c: rng.choice(palette) for c in range(columns) if rng.random() < density} for _ in range(rows)]


def scipy_pairs(weights, columns):
    matrix = np.array([[row.get(column, 0) for column in range(columns)] for row in weights], dtype=float)
    return [(row, column) for row, column in zip(*linear_sum_assignment(-matrix), strict=True) if matrix[row, column]]


@pytest.mark.parametrize("palette", PALETTES)
def test_the_choice_among_ties_is_scipys(palette):
    rng = random.Random(0)
    for _ in range(1500):
        size = rng.choice([4, 8, 24])
        rows, columns = rng.randint(1, size), rng.randint(1, size)
        weights = random_weights(rng, rows, columns, rng.choice([0.05, 0.15, 0.3, 0.8]), PALETTES[palette])
        expected = scipy_pairs(weights, columns)
        assert assign(weights, columns) == expected, weights
        assert best_total(weights, columns) == pytest.approx(sum(weights[row][column] for row, column in expected))


def test_a_large_full_matrix_gets_the_same_pairs():
    weights = random_weights(random.Random(0), 160, 150, 0.9, PALETTES["fractions"])
    assert assign(weights, 150) == scipy_pairs(weights, 150)


def test_a_matrix_too_large_to_hold_is_solved():
    size = 100_000
    weights = [{} for _ in range(size)]
    weights[-2:] = {7: 2, size - 1: 3}, {size - 1: 2}
    assert assign(weights, size) == [(size - 2, 7), (size - 1, size - 1)]


def test_nothing_is_assigned_without_rows_or_columns():
    assert assign([], 3) == assign([{}, {}], 0) == []


def test_a_price_that_rounding_pushes_above_zero_is_followed():
    weights = [{1: 0.1, 8: 0.2}, {11: 0.7}, {7: 0.2, 9: 0.2}, {6: 0.3}, {3: 0.1, 6: 0.2, 8: 1 / 7}, {4: 1 / 3}]
    weights += {2: 1 / 3, 6: 0.3, 10: 1}, {4: 0.7, 7: 2 / 3}, {5: 0.1}, {11: 0.6}, {}, {7: 0.1}
    assert assign(weights, 13) == scipy_pairs(weights, 13)
