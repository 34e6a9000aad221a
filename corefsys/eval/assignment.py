"""One-to-one assignment of greatest weight, on sparse weights.

``scipy.optimize.linear_sum_assignment`` defines the official ties, but it needs the whole matrix (gigabytes for a
book) and takes longer to import than most files take to score. This is its method, shortest augmenting paths
(Crouse 2016), with the cells of weight 0 left implicit. It makes the same choices, rounding included.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from math import inf

Weights = Sequence[Mapping[int, float]]
"""For each row, its positive weights by column."""

# SciPy repays its import on a matrix that has this many weights, and one in at least every tenth cell.
_DENSE_WEIGHTS = 20_000
_FREE = -1


def assign(weights: Weights, columns: int) -> list[tuple[int, int]]:
    """The (row, column) pairs of positive weight in the best assignment. Empty rows and columns affect its ties."""
    filled = sum(map(len, weights))
    if not filled:
        return []
    if filled >= _DENSE_WEIGHTS and filled * 10 >= len(weights) * columns:
        pairs = _assign_dense(weights, columns)
    elif len(weights) <= columns:
        pairs = list(enumerate(_Solver(weights, columns).solve()))
    else:
        transposed: list[dict[int, float]] = [{} for _ in range(columns)]
        for row, cells in enumerate(weights):
            for column, weight in cells.items():
                transposed[column][row] = weight
        pairs = sorted((row, column) for column, row in enumerate(_Solver(transposed, len(weights)).solve()))
    return [(row, column) for row, column in pairs if column in weights[row]]


def best_total(weights: Weights, columns: int) -> float:
    """The weight of the best assignment."""
    rows = [cells for cells in weights if cells]
    # Ties do not matter here. With a spare column for each row, standing first, a row that gains nothing takes none
    # that a later row wants.
    if sum(map(len, rows)) < _DENSE_WEIGHTS or sum(map(len, rows)) * 10 < len(rows) * columns:
        spare = len(rows)
        rows, columns = [{spare + column: w for column, w in cells.items()} for cells in rows], spare + columns
    return sum(rows[row][column] for row, column in assign(rows, columns))


def _assign_dense(weights: Weights, columns: int) -> list[tuple[int, int]]:
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    matrix = np.zeros((len(weights), columns))
    for row, cells in enumerate(weights):
        matrix[row, list(cells)] = list(cells.values())
    rows, chosen = linear_sum_assignment(matrix, maximize=True)
    return list(zip(rows.tolist(), chosen.tolist(), strict=True))


class _Solver:
    """Places the rows one by one. There are at least as many columns as rows, and cost is minus weight."""

    def __init__(self, weights: Weights, columns: int) -> None:
        self.weights = weights
        self.row_price = [0.0] * len(weights)
        self.column_price = [0.0] * columns
        self.column_of = [_FREE] * len(weights)
        self.row_of = [_FREE] * columns
        self.taken = bytearray(columns)
        # A cell of weight 0 never makes a taken column nearer than a free one, unless rounding has pushed that
        # column's price above 0. Searches visit those few columns explicitly.
        self.overpriced: set[int] = set()

    def solve(self) -> list[int]:
        for row in range(len(self.weights)):
            if not self._place_directly(row):
                self._augment(row, _Search(self))
        return self.column_of

    def _place_directly(self, row: int) -> bool:
        """The usual case, in which the search would end at its first step."""
        prices, taken = self.column_price, self.taken
        best = (0.0, 0, taken.find(0))
        for column, weight in self.weights[row].items():
            if (candidate := (-weight - prices[column], taken[column], column)) < best:
                best = candidate
        distance, is_taken, column = best
        if is_taken or any(-prices[other] < distance for other in self.overpriced):
            return False
        self.row_price[row] = distance
        self.column_of[row], self.row_of[column], taken[column] = column, row, 1
        return True

    def _augment(self, start: int, search: _Search) -> None:
        column, distance = search.run(start)
        self.row_price[start] += distance
        for passed, reached_at in search.passed.items():
            gain = distance - reached_at
            self.row_price[self.row_of[passed]] += gain
            self.column_price[passed] -= gain
            if self.column_price[passed] > 0:
                self.overpriced.add(passed)
            else:
                self.overpriced.discard(passed)
        self.taken[column] = 1
        while column != _FREE:
            row = self.row_of[column] = search.reached[column][2]
            self.column_of[row], column = column, self.column_of[row]


class _Search:
    """The shortest path from one row to a free column.

    SciPy lists the columns last to first, and fills the slot of a column it passes with the list's final one. Among
    equally near columns it picks the free one that stands latest, or else the one that stands earliest.
    """

    def __init__(self, solver: _Solver) -> None:
        self.solver = solver
        self.last = len(solver.row_of) - 1
        self.passed: dict[int, float] = {}
        self.moved_to: dict[int, int] = {}
        self.moved_in: dict[int, int] = {}
        # Both hold (distance, step, row): for a column, and for any free column by a cell of weight 0.
        self.reached: dict[int, tuple[float, int, int]] = {}
        self.by_zero = (inf, 0, _FREE)
        self.queue: list[tuple[float, int, int, int]] = []

    def run(self, row: int) -> tuple[int, float]:
        distance = 0.0
        while True:
            self._scan(row, distance)
            distance, column = self._nearest()
            if (row := self.solver.row_of[column]) == _FREE:
                return column, distance
            self._pass(column, distance)

    def _scan(self, row: int, start: float) -> None:
        solver, step = self.solver, len(self.passed)
        cells, price = solver.weights[row], solver.row_price[row]
        if start - price < self.by_zero[0]:
            self.by_zero = (start - price, step, row)
            if solver.overpriced:
                cells = {**dict.fromkeys(solver.overpriced, 0.0), **cells}
        for column, weight in cells.items():
            distance = start - weight - price - solver.column_price[column]
            if distance > self.by_zero[0] or column in self.passed:
                continue
            if column not in self.reached or distance < self.reached[column][0]:
                self.reached[column] = (distance, step, row)
                heappush(self.queue, self._entry(column))

    def _slot(self, column: int) -> int:
        return self.moved_to.get(column, self.last - column)

    def _entry(self, column: int) -> tuple[float, int, int, int]:
        taken, slot = self.solver.taken[column], self._slot(column)
        return self.reached[column][0], taken, slot if taken else -slot, column

    def _nearest(self) -> tuple[float, int]:
        while self.queue and self.queue[0][0] < self.by_zero[0]:
            entry = heappop(self.queue)
            if entry[3] not in self.passed and entry == self._entry(entry[3]):
                return entry[0], entry[3]
        # Every free column is as near as any column can be. Those before len(passed) have all been moved.
        taken = self.solver.taken
        free = [column for column in self.moved_to if not taken[column]]
        if (unmoved := taken.find(0, len(self.passed))) >= 0:
            free.append(unmoved)
        column = max(free, key=self._slot)
        self.reached[column] = min(self.reached.get(column, self.by_zero), self.by_zero)
        return self.by_zero[0], column

    def _pass(self, column: int, distance: float) -> None:
        final = self.moved_in.get(self.last - len(self.passed), len(self.passed))
        self.passed[column] = distance
        if final != column:
            slot = self.moved_to[final] = self._slot(column)
            self.moved_in[slot] = final
            if final in self.reached:
                heappush(self.queue, self._entry(final))
