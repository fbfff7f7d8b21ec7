"""From minutes measured at L1 to hourly means by time of arrival at Earth."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gecmon.arrays import Floats, Ints
from gecmon.times import HOUR, MINUTE

L1_TO_BOW_SHOCK_KM = 1.42e6
TYPICAL_SPEED_KM_S = 450.0
MAX_TRAVEL = 3 * HOUR
# How far a minute may stand from the median of its neighbours before it is taken for a glitch.
_SPIKES = {"b": 10.0, "bz": 10.0, "speed": 200.0, "travel": 20.0 * MINUTE}
_NEIGHBOURS = 5


class HourlyMeans(NamedTuple):
    times: Ints
    known: Ints  # when each hour could first be judged
    values: Floats


def despike(values: Floats, name: str) -> Floats:
    """Drop one or two wild minutes in a row. A shock is a step, and passes."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < _NEIGHBOURS:
        return values
    medians = np.median(sliding_window_view(values[known], _NEIGHBOURS), axis=1)
    wild = np.abs(values[known] - np.pad(medians, _NEIGHBOURS // 2, "edge")) > _SPIKES[name]
    cleaned = values.copy()
    cleaned[known[wild]] = np.nan
    return cleaned


def ballistic_arrivals(times: Ints, speed_times: Ints, speeds: Floats) -> Floats:
    """Shift by the measured speed, or by a typical one where none was measured."""
    speeds = despike(speeds, "speed")
    known = np.isfinite(speeds)
    speed = np.interp(times, speed_times[known], speeds[known]) if known.any() else TYPICAL_SPEED_KM_S
    return np.asarray(times + L1_TO_BOW_SHOCK_KM / speed, dtype=np.float64)


def hourly_means(times: Ints, arrivals: Floats, values: Floats, name: str, min_minutes: int) -> HourlyMeans:
    """The hours whose end the arrivals have passed. Arrivals need not rise: fast wind overtakes slow."""
    travel = arrivals - times
    timed = np.isfinite(despike(np.where((travel >= 0) & (travel <= MAX_TRAVEL), travel, np.nan), "travel"))
    times, arrivals, values = times[timed], arrivals[timed], despike(values, name)[timed]
    measured = np.isfinite(values)
    hours, hour_of, minutes = np.unique(
        arrivals[measured].astype(np.int64) // HOUR * HOUR, return_inverse=True, return_counts=True
    )
    means = np.bincount(hour_of, values[measured], len(hours)) / minutes
    passing = np.searchsorted(np.maximum.accumulate(arrivals), hours + HOUR)
    judged = (passing < len(times)) & (minutes >= min_minutes)
    known = np.minimum(times[passing[judged]], hours[judged] + HOUR)
    return HourlyMeans(hours[judged], known, np.round(means[judged], 3))
