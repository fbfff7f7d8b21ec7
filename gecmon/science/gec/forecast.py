"""GEC now and ahead: a network and the baseline's method, mixed by each product's own past errors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gecmon.arrays import Bools, Floats, Ints, take
from gecmon.science.gec.forecast_features import (
    MEMORY_DAYS,
    Cases,
    Drivers,
    MapHistory,
    forecast_features,
)
from gecmon.science.network import Network
from gecmon.times import HOUR

MAX_MAP_AGE_HOURS = 72
MAX_HORIZON_HOURS = 24
CALIBRATION_HOURS = 60 * 24
# The band learns from errors of estimates that were themselves calibrated, hence twice.
WARM_UP_HOURS = 2 * (CALIBRATION_HOURS + MAX_MAP_AGE_HOURS + MAX_HORIZON_HOURS)
HISTORY_DAYS = WARM_UP_HOURS // 24 + MEMORY_DAYS + 5

_PRIOR_WEIGHTS = np.array([1.0, 0.7, 0.5, 0, 0, 0, 0, 0])  # of a new product, in the order of `_mixed`
_STORM_RESPONSE = 1
_PRIOR_BAND_HOURS = 48
_CARRIED_AFTER_HOURS = 12  # the baseline's method rests on many maps, which pays once the newest is this old
_SHORTEST_LEAD_HOURS = 0.05
_ERRORS_TO_BAND = 2.25  # mean absolute errors that hold 90%: 2.06 if they are Gaussian, 2.3 if Laplacian
_MORE_A_DAY_AHEAD = 0.2  # for the storms that no index shows yet
_CASES_AT_ONCE = 1024  # bounds the memory that their features need

Carry = Callable[[Cases], tuple[Floats, Floats]]  # as `baseline.carry_forward`


def usual_change(cases: Cases) -> Floats:
    """The typical size of a change in log GEC. The networks work in this unit, so every lead counts alike."""
    lead = cases.target - cases.anchor
    within_the_hour = np.clip(lead, _SHORTEST_LEAD_HOURS, 1)  # the networks never saw a lead under an hour
    return 0.01 * np.sqrt((np.clip(lead, 0, 48) + 1) * within_the_hour)


class Estimates(NamedTuple):
    """In GECU, one for each target hour, NaN where there is none."""

    estimate: Floats
    low: Floats
    high: Floats
    persistence: Floats
    weight: Floats  # the share of the modelled storm response that the product's record bears out


class Calibration(NamedTuple):
    """Where a new product starts from. Each model file has its own."""

    baseline_share: float = 0.6  # of the answer from an old map; 0 leaves the baseline's method out
    prior_hours: float = 200  # what that start counts beside the product's own record


@dataclass(frozen=True)
class ForecastModel:
    change: Network  # in log GEC since the newest map
    error: Network  # the absolute error to expect of that
    calibration: Calibration

    def estimate(
        self, maps: MapHistory, drivers: Drivers, carry: Carry, targets: Ints, map_age: int, horizon: int
    ) -> Estimates:
        """Estimate consecutive hours, each issued `horizon` hours earlier from maps at least `map_age` seconds older.

        The first WARM_UP_HOURS of them serve to calibrate the rest.
        """
        issue = targets - horizon
        anchor = maps.anchor(maps.start + issue * HOUR - map_age)
        # Maps two hours apart may be one hour older than asked for.
        possible = (anchor >= 0) & (issue - anchor <= MAX_MAP_AGE_HOURS + 1) & maps.is_enough(anchor)
        cases = Cases(anchor[possible], issue[possible], targets[possible])

        unit, newest, persistence = usual_change(cases), maps.at(cases.anchor), maps.same_hour(cases)
        changes, error = self._ask_networks(maps, drivers, cases)
        expected_error = unit * np.maximum(error, 0.1)
        carried, storm = carry(cases)
        of_network = _departures(unit * changes, drivers, cases, newest - persistence)
        departures = _mixed(of_network, carried - persistence, storm, cases, self.calibration.baseline_share)

        # A past case may teach only once the maps up to its target are in.
        edges = (cases.anchor - CALIBRATION_HOURS, cases.anchor)
        learnt = _Past(*(np.searchsorted(cases.target, edge, "right") for edge in edges))
        observed = take(maps.observed, cases.target)
        weights = _learn_weights(
            departures / unit[:, None], (observed - persistence) / unit, learnt, self.calibration.prior_hours
        )
        estimate = persistence + (weights * departures).sum(axis=1)
        scale = _learn_scale(abs(observed - estimate) / expected_error, learnt)
        half_band = (_ERRORS_TO_BAND + _MORE_A_DAY_AHEAD * horizon / 24) * scale * expected_error
        measured = cases.anchor == cases.target
        estimate, half_band = np.where(measured, newest, estimate), np.where(measured, 0, half_band)

        in_gecu = map(np.exp, (estimate, estimate - half_band, estimate + half_band, persistence))
        return Estimates(*(_spread(values, possible) for values in (*in_gecu, weights[:, _STORM_RESPONSE])))

    def _ask_networks(self, maps: MapHistory, drivers: Drivers, cases: Cases) -> tuple[Floats, Floats]:
        """The change from the maps and the Sun alone, then with the activity, then with the calendar; and its error."""
        count = len(cases.target)
        changes, error = np.empty((3, count)), np.empty(count)
        for first in range(0, count, _CASES_AT_ONCE):
            some = slice(first, first + _CASES_AT_ONCE)
            features = forecast_features(
                maps, drivers, Cases(cases.anchor[some], cases.issue[some], cases.target[some])
            )
            activity, calendar = features.columns_of("kp", "dst", "imf"), features.columns_of("calendar")
            matrix, steps = features.matrix(), (~(activity | calendar), activity, calendar)
            changes[:, some] = self.change.in_steps(matrix, features.row_of_nothing, steps)
            error[some] = self.error(matrix)
        return changes, error


def _departures(changes: Floats, drivers: Drivers, cases: Cases, to_newest: Floats) -> Floats:
    """The ways to leave persistence, which each product weighs for itself.

    The network's answer is split by cause, since true GEC follows the Sun as the proxy does but
    answers storms more weakly. The last three let a product add a response of its own.
    """
    calm, plain, full = changes
    activity, flux = (np.nan_to_num(drivers.change(name, cases)) for name in ("kp", "f107"))
    own = (0.03 * activity[:, 2], 0.08 * activity[:, 4], 0.5 * flux[:, 1])  # scaled to log GEC
    return np.column_stack([to_newest + calm, plain - calm, full - plain, to_newest, *own])


def _mixed(departures: Floats, calm: Floats, storm: Floats, cases: Cases, full_share: float) -> Floats:
    """Blends the baseline's answer into the network's three parts. A last column lets a product shift the blend."""
    network, prior = departures[:, :3], _PRIOR_WEIGHTS[:3]
    carried = np.column_stack([calm, storm, np.zeros(len(calm))]) / prior
    gap = np.where(np.isfinite(calm)[:, None] & (full_share > 0), carried - network, 0)
    share = -full_share * np.expm1(np.minimum(cases.anchor - cases.issue, 0) / _CARRIED_AFTER_HOURS)
    return np.column_stack([network + share[:, None] * gap, departures[:, 3:], gap @ prior])


class _Past(NamedTuple):
    """For each case, the range of earlier cases that it learns from."""

    begin: Ints
    end: Ints

    def sum(self, values: Floats) -> Floats:
        running = np.zeros((len(values) + 1, *values.shape[1:]))
        np.cumsum(values, axis=0, out=running[1:])
        return running[self.end] - running[self.begin]


def _learn_weights(departures: Floats, outcome: Floats, past: _Past, prior_hours: float) -> Floats:
    """Ridge regression towards the prior, over each case's own past."""
    known = np.where(np.isfinite(outcome)[:, None], departures, 0)
    gram = np.tile(prior_hours * np.eye(len(_PRIOR_WEIGHTS)), (len(known), 1, 1))
    for row, departure in enumerate(known.T):  # all rows at once would be the peak of the daemon's memory
        gram[:, row] += past.sum(departure[:, None] * known)
    moment = past.sum(known * np.nan_to_num(outcome)[:, None]) + prior_hours * _PRIOR_WEIGHTS
    return np.linalg.solve(gram, moment[:, :, None])[:, :, 0]


def _learn_scale(error_ratios: Floats, past: _Past) -> Floats:
    hours = past.sum(np.isfinite(error_ratios).astype(float))
    return (past.sum(np.nan_to_num(error_ratios)) + _PRIOR_BAND_HOURS) / (hours + _PRIOR_BAND_HOURS)


def _spread(values: Floats, where: Bools) -> Floats:
    spread = np.full(len(where), np.nan)
    spread[where] = values
    return spread
