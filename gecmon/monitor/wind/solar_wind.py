"""What the stored minutes of solar wind show: themselves, their shocks and their early warnings."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from zlib import crc32

import numpy as np

from gecmon.arrays import Floats, Rows
from gecmon.collect.ingest.minutes import MINUTE_SERIES, joined_minutes, propagated_minutes
from gecmon.monitor.indices import Indices
from gecmon.science.method import Method
from gecmon.science.wind.early_warning import TRAILING, EarlyWarning, early_warnings, trailing_wind
from gecmon.science.wind.minutes import MAX_TRAVEL, Minutes
from gecmon.science.wind.shocks import Shock, distinct, find_shocks, tightened
from gecmon.science.wind.warning import MEMORY_HOURS, WarningModel
from gecmon.store import Store
from gecmon.times import DAY, HOUR, floor

_LEAD_IN = MAX_TRAVEL + HOUR  # no rule looks further back from a minute
_DAYS_REMEMBERED = 800  # of 12 kB each; the list of storms goes through the minutes of every stored storm


class _Day(NamedTuple):
    stamps: list[object]  # of the files that it was made from
    checksum: int  # of their rows
    shocks: list[Shock]
    trailing: Rows


class SolarWind:
    """Any thread may ask. A day is worked through again only when its minutes change."""

    def __init__(self, store: Store, method: Method) -> None:
        self._store, self._method = store, method
        self._days: dict[int, _Day] = {}
        self._warnings: tuple[int, list[EarlyWarning]] = 0, []

    def minutes(self, start: int, end: int) -> Minutes:
        """Those measured in [start, end), cleaned, each from the best feed that has it."""
        feeds = _feeds(*(self._store.read(series, start - _LEAD_IN, end) for series in MINUTE_SERIES))
        return Minutes.merged(*(each.cleaned(self._method.spike_minutes) for each in feeds)).between(start, end)

    def newest_time(self, now: int) -> int | None:
        rows = (self._store.newest(series, now) for series in MINUTE_SERIES)
        return max((int(row["time"]) for row in rows if row is not None), default=None)

    def shocks(self, start: int, now: int) -> list[Shock]:
        """Those measured from `start` on, and confirmed by `now`."""
        found = distinct((shock for day in self._days_of(start - _LEAD_IN, now) for shock in day.shocks), self._method)
        return [self._tightened(shock, now) for shock in found if shock.measured >= start]

    def unchecked_shock(self, now: int) -> int | None:
        """When the newest shock passed L1 that might be only a change of spacecraft, since no feed has named them."""
        return max((shock.measured for shock in self.shocks(now - MAX_TRAVEL, now) if not shock.checked), default=None)

    def _tightened(self, shock: Shock, now: int) -> Shock:
        """The arrival of a shock in the field alone is an upper limit, which falls once a speed is measured."""
        if shock.evidence != "field alone":
            return shock
        return tightened(shock, self.minutes(shock.measured, min(shock.arrival, now) + 1))

    def early_warnings(self, start: int, indices: Indices, model: WarningModel) -> list[EarlyWarning]:
        days = self._days_of(max(start, indices.start), indices.now)
        trailing = np.concatenate([np.zeros(0, TRAILING), *(day.trailing for day in days)])
        if not len(trailing):
            return []
        first, last = (indices.hour(int(time)) for time in trailing["time"][[0, -1]])
        used = slice(max(first - MEMORY_HOURS, 0), last + 1)
        checksum = _checksum(trailing, *(each[used] for each in (indices.b, indices.bz, indices.speed, indices.dst)))
        if (known := self._warnings)[0] != checksum:
            known = self._warnings = checksum, early_warnings(trailing, indices.wind, indices.dst, model, self._method)
        return known[1]

    def stored_days(self, first: int, last: int) -> list[int]:
        return sorted(day for day in self._all_days() if floor(first, DAY) <= day <= last)

    def _all_days(self) -> set[int]:
        return {day for series in MINUTE_SERIES for day, _ in self._store.partitions(series)}

    def _days_of(self, start: int, now: int) -> Iterator[_Day]:
        days = self.stored_days(start, now)
        if any(day not in self._days for day in days):
            self._make_room()
        for day in days:
            span = day - _LEAD_IN, min(day + DAY, now + 1)
            stamps, known = [self._store.stamp(series, *span) for series in MINUTE_SERIES], self._days.get(day)
            if known is None or known.stamps != stamps:
                rows = [self._store.read(series, *span) for series in MINUTE_SERIES]
                if known is None or known.checksum != _checksum(*rows):
                    known = _Day(stamps, _checksum(*rows), *self._work_through(day, _feeds(*rows)))
                known = known._replace(stamps=stamps)
                if day in self._days or len(self._days) < _DAYS_REMEMBERED:
                    self._days[day] = known
            yield known

    def _make_room(self) -> None:
        """Forget the days that have been pruned, and all of them if there are still too many."""
        stored = self._all_days()
        kept = {day: known for day, known in self._days.copy().items() if day in stored}
        self._days = kept if len(kept) < _DAYS_REMEMBERED else {}

    def _work_through(self, day: int, feeds: tuple[Minutes, Minutes]) -> tuple[list[Shock], Rows]:
        """Shocks are sought in each feed apart, so that a change of feed is never a jump."""
        method = self._method
        shocks = [shock for feed in feeds for shock in find_shocks(feed, method) if shock.announced >= day]
        as_they_came = Minutes.merged(*(feed.cleaned(method.spike_minutes, hindsight=False) for feed in feeds))
        return shocks, trailing_wind(as_they_came, day, method)


def _feeds(propagated: Rows, field: Rows, plasma: Rows) -> tuple[Minutes, Minutes]:
    """Best first. The propagated file passes on the other's minutes, and does not say from which spacecraft."""
    best, fallback = propagated_minutes(propagated), joined_minutes(field, plasma)
    return replace(best, spacecraft=fallback.spacecraft_at(best.time)), fallback


def _checksum(*arrays: Rows | Floats) -> int:
    return crc32(b"".join(array.tobytes() for array in arrays))
