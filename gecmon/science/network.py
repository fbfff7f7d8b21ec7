"""Small neural networks, evaluated with numpy alone."""

from dataclasses import dataclass

import numpy as np

from gecmon.arrays import Floats

Layer = tuple[Floats, Floats]  # matrix and bias

_MAX_DEVIATIONS = 8  # an input further from the training mean is held there


@dataclass(frozen=True)
class Network:
    """The mean of several perceptrons with rectified hidden layers and one linear output."""

    centre: Floats
    spread: Floats
    members: list[list[Layer]]

    def standardise(self, features: Floats) -> Floats:
        """An unknown feature becomes the training mean."""
        scaled = (features - self.centre) / self.spread
        scaled[np.isnan(scaled)] = 0
        return np.clip(scaled, -_MAX_DEVIATIONS, _MAX_DEVIATIONS, out=scaled)

    def __call__(self, features: Floats) -> Floats:
        inputs = self.standardise(features)
        total = np.zeros(len(inputs))
        for *hidden, (last_matrix, last_bias) in self.members:
            signal = inputs
            for matrix, bias in hidden:
                signal = np.maximum(signal @ matrix + bias, 0)
            total += (signal @ last_matrix + last_bias)[:, 0]
        return total / len(self.members)


def harmonics(turns: Floats, *orders: int) -> list[Floats]:
    return [wave(2 * np.pi * order * turns) for order in orders for wave in (np.cos, np.sin)]
