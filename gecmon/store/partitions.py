"""The files into which a series or table is cut, one for each day, month or year."""

import re
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from gecmon.store.contents import Contents
from gecmon.times import Period, parse_time, period_of, to_datetime

_NAMES = {"year": "%Y", "month": "%Y-%m", "day": "%Y-%m-%d"}
_PERIODS: dict[int, Period] = {4: "year", 7: "month", 10: "day"}
_DATE = re.compile(r"\d{4}(-\d\d){0,2}", re.ASCII)


class Partition(NamedTuple):
    start: int
    end: int
    path: Path


class _Seen(NamedTuple):
    names: frozenset[str]
    by_name: dict[str, Partition | None]
    in_order: tuple[Partition, ...]


def partition_path(folder: Path, period: Period, start: int, ending: str) -> Path:
    return folder / (to_datetime(start).strftime(_NAMES[period]) + ending)


def partitions_in(store: Contents, folder: Path, ending: str, period: Period | None = None) -> list[Partition]:
    """Oldest first, on disk or held in memory. Files of any other name are not ours, and are left alone."""
    names = store.names_in(folder)
    if held := store.held_in(folder):
        names = names.union(held)
    return _listing(folder, ending, period).partitions_of(names)


class _Listing:
    """A folder's partitions, kept because each snapshot asks and pathlib is slow. Each goes when its file does."""

    def __init__(self, folder: Path, ending: str, period: Period | None) -> None:
        self._parse = partial(_partition, folder, ending=ending, period=period)
        self._last = _Seen(frozenset(), {}, ())

    def partitions_of(self, names: frozenset[str]) -> list[Partition]:
        seen = self._last  # replaced whole, since threads share it
        if names != seen.names:
            by_name = {name: seen.by_name.get(name) or self._parse(name) for name in names}
            seen = self._last = _Seen(names, by_name, tuple(sorted(filter(None, by_name.values()))))
        return list(seen.in_order)


_listing = lru_cache(maxsize=128)(_Listing)


def _partition(folder: Path, name: str, ending: str, period: Period | None) -> Partition | None:
    date = name.removesuffix(ending)
    if date == name or not _DATE.fullmatch(date) or period not in (None, _PERIODS[len(date)]):
        return None
    try:
        return Partition(*span_of(date), folder / name)
    except ValueError:
        return None


def span_of(date: str) -> tuple[int, int]:
    """Of a year, month or day, as a partition's name gives it."""
    return period_of(parse_time(f"{date}-01-01"[:10]), _PERIODS[len(date)])
