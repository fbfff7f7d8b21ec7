"""Small neural networks, evaluated with numpy alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gecmon.arrays import Bools, Floats

Layer = tuple[Floats, Floats]  # matrix and bias

_ROWS_PER_BATCH = 1024  # the working arrays then stay in the processor's cache


@dataclass(frozen=True)
class Network:
    """The mean of several perceptrons with rectified hidden layers and linear outputs."""

    centre: Floats
    spread: Floats
    members: list[list[Layer]]
    max_deviations: float = 8  # an input further from the training mean is held there

    def in_single_precision(self) -> "Network":
        """As it was trained, and twice as fast."""
        members: Any = [[[each.astype(np.float32) for each in layer] for layer in member] for member in self.members]
        return replace(self, members=members)

    def standardise(self, features: Floats) -> Floats:
        """An unknown feature becomes the training mean."""
        scaled = (features - self.centre) / self.spread
        scaled[np.isnan(scaled)] = 0
        return np.clip(scaled, -self.max_deviations, self.max_deviations, out=scaled)

    def __call__(self, features: Floats) -> Floats:
        """Of a network with one output."""
        return self.outputs(features)[:, 0]

    def outputs(self, features: Floats) -> Floats:
        """A row for each row of `features`."""
        _, last_bias = self.members[0][-1]
        total = np.zeros((len(features), len(last_bias)))
        for batch, inputs in self._batches(features):
            for (matrix, bias), *later in self.members:
                total[batch] += _through(later, inputs @ matrix + bias)
        return total / len(self.members)

    def in_steps(self, features: Floats, stand_ins: Floats, steps: Sequence[Bools]) -> Floats:
        """Of a network with one output, a row for each step, as it is given more and more of its features.

        Each step names the columns that it adds, and one row of `stand_ins` fills those that are still to come.
        The first layer is most of the work, and this way each column passes through it only once.
        """
        total = np.zeros((len(steps), len(features)))
        blank = self._as_inputs(stand_ins)
        for batch, inputs in self._batches(features):
            departures = [inputs[:, columns] - blank[columns] for columns in steps]
            for (matrix, bias), *later in self.members:
                signal = blank @ matrix + bias
                for step, columns in enumerate(steps):
                    signal = signal + departures[step] @ matrix[columns]
                    total[step, batch] += _through(later, signal)[:, 0]
        return total / len(self.members)

    def _batches(self, features: Floats) -> Iterator[tuple[slice, Floats]]:
        for first in range(0, len(features), _ROWS_PER_BATCH):
            batch = slice(first, first + _ROWS_PER_BATCH)
            yield batch, self._as_inputs(features[batch])

    def _as_inputs(self, features: Floats) -> Floats:
        first_matrix, _ = self.members[0][0]
        return self.standardise(features).astype(first_matrix.dtype, copy=False)


def _through(layers: Sequence[Layer], signal: Floats) -> Floats:
    """From what the layer before these gives, not yet rectified."""
    for matrix, bias in layers:
        signal = (signal * (signal > 0)) @ matrix
        signal += bias
    return signal


def harmonics(turns: Floats, *orders: int) -> list[Floats]:
    return [wave(2 * np.pi * order * turns) for order in orders for wave in (np.cos, np.sin)]
