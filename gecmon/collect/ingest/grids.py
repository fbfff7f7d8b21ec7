"""Which whole maps the store keeps: all of the last `grid_days`, and one an hour of the last 14 days and of each storm.

Those days count back from the product's own newest map, so they hold for imported history too.
"""

from collections.abc import Collection
from typing import Protocol

import numpy as np

from gecmon.arrays import Floats, Ints, Rows, lookup
from gecmon.collect.ingest.storm_times import StormTimes
from gecmon.science.method import DEFAULT_METHOD, Method
from gecmon.science.sites.cell_baseline import HISTORY_DAYS, hourly_epochs
from gecmon.store import Store
from gecmon.store.grids import Grid, Grids
from gecmon.store.schema import map_series
from gecmon.times import DAY, HOUR, period_of


class Maps(Protocol):
    """The maps of one file. They may also have a `quality`, shaped like `tec`."""

    @property
    def times(self) -> Ints: ...
    @property
    def latitudes(self) -> Floats: ...
    @property
    def longitudes(self) -> Floats: ...
    @property
    def tec(self) -> Floats: ...


def kept_epochs(epochs: Ints, grid_days: int) -> Ints:
    """Of a product's rising epochs, those whose grids stay."""
    age = epochs[-1:] - epochs
    for_baseline = np.isin(epochs, hourly_epochs(epochs)) & (age <= HISTORY_DAYS * DAY)
    return epochs[(age <= grid_days * DAY) | for_baseline]


class GridKeeper:
    """Keeps one product's grids in step with its rows, as the store holds them when this is made."""

    def __init__(self, store: Store, product: str, now: int, grid_days: int, method: Method = DEFAULT_METHOD) -> None:
        self._store, self._series, self._now, self._grid_days = store, map_series(product), now, grid_days
        self._grids, self._storms = Grids(store, product), StormTimes(store, method.moderate_dst_nt)
        self._recent = kept_epochs(self._recent_epochs(), grid_days)

    def wants(self, first: int, last: int) -> bool:
        """Whether any grid from `first` to `last` would stay. An import reads only such files a second time."""
        return len(self._wanted(first, last)) > 0

    def lacking(self, span: tuple[int, int] | None = None) -> Ints:
        """The epochs whose grids should be there, and are missing or cannot be read: the recent ones, or a span's."""
        wanted = self._wanted(span[0], span[1] - 1)["time"] if span else self._recent
        return np.setdiff1d(wanted, np.array(list(self._grids.sound_times(wanted.tolist())), np.int64))

    def write(self, maps: Maps, rows: Rows, changed: Collection[int] | None = None) -> None:
        """Store those of `maps` that won their epoch with their `rows`. With `changed`, other sound grids stay."""
        wanted = self._wanted(int(rows["time"].min()), int(rows["time"].max()))
        due = set(rows["time"][lookup(rows["time"], wanted["time"], wanted["gec"]) == rows["gec"]].tolist())
        if changed is not None:
            due -= self._grids.sound_times(due.difference(changed))
        quality = getattr(maps, "quality", None)
        for at, time in reversed(list(enumerate(maps.times.tolist()))):  # the newest is the most awaited
            if time in due:
                flags = None if quality is None else quality[at]
                self._grids.write(Grid(time, maps.latitudes, maps.longitudes, maps.tec[at], flags))

    def prune(self, cutoff: int = -(2**62)) -> None:
        """Goes by the grids that are there, so that a map whose grid is missing displaces none.

        Before the retention's `cutoff`, a storm's grid stays only while its row does.
        """
        stored = np.array([time for time in self._grids.times() if time <= self._now], np.int64)
        older = np.setdiff1d(stored, kept_epochs(stored, self._grid_days))
        staying = older[np.isin(older, hourly_epochs(stored)) & self._storms.near(older)]
        if len(staying):
            self._storms.remember()
        if len(expired := staying[staying < cutoff]):
            staying = np.setdiff1d(staying, self._without_rows(expired))
        self._grids.remove(np.setdiff1d(older, staying).tolist())

    def _without_rows(self, times: Ints) -> Ints:
        """A row that merely cannot be read just now still counts."""
        months = {period_of(day, "month") for day in np.unique(times // DAY * DAY).tolist()}
        gone = []
        for start, end in months:
            rows = self._store.read(self._series, start, end)
            if len(rows) or (start, end) not in self._store.partitions(self._series):
                gone += np.setdiff1d(times[(times >= start) & (times < end)], rows["time"]).tolist()
        return np.array(gone, np.int64)

    def _may_want(self, first: int, last: int) -> bool:
        """It rules out most spans without reading their rows."""
        is_recent = ((self._recent >= first) & (self._recent <= last)).any()
        return bool(is_recent or self._storms.near(np.append(np.arange(first, last, DAY), last)).any())

    def _wanted(self, first: int, last: int) -> Rows:
        if not self._may_want(first, last):
            return self._series.blank_rows(0)
        rows = _whole_maps(self._store.read(self._series, first - HOUR, min(last + HOUR, self._now) + 1))
        times = rows["time"]
        of_storms = np.isin(times, hourly_epochs(times)) & self._storms.near(times)
        return rows[(np.isin(times, self._recent) | of_storms) & (times >= first) & (times <= last)]

    def _recent_epochs(self) -> Ints:
        """Of the whole maps with a GEC, as far back from the newest of them as any grid stays in calm times."""
        store, series, span = self._store, self._series, max(self._grid_days, HISTORY_DAYS) * DAY + HOUR
        for start, end in reversed(store.partitions(series)):
            if len(last := _whole_maps(store.read(series, start, min(end, self._now + 1)))):
                newest = int(last["time"][-1])
                return _whole_maps(store.read(series, newest - span, newest + 1))["time"]
        return np.empty(0, np.int64)


def lacking_grids(store: Store, product: str, now: int, grid_days: int, span: tuple[int, int] | None = None) -> Ints:
    """The epochs to fetch again for their grids. There are none while the store fails, as it could not keep them."""
    return np.empty(0, np.int64) if store.failing else GridKeeper(store, product, now, grid_days).lacking(span)


def _whole_maps(rows: Rows) -> Rows:
    return rows[np.isfinite(rows["gec"] + rows["coverage"])]  # a table of GEC has no coverage
