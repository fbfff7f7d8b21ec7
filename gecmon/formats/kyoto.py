"""Kyoto's Dst: the WDC exchange format, and the CSV of its HAPI server."""

import re

import numpy as np

from gecmon.errors import FormatError
from gecmon.formats import json_cells
from gecmon.formats.text import numbered_lines, quote, reading
from gecmon.samples import DST, Samples, Tier
from gecmon.times import HOUR, from_date, parse_time

_MISSING = 9999


def is_wdc(head: str) -> bool:
    return bool(re.search(r"^DST[ \d]{4}\*", head, re.M))


def is_hapi(head: str) -> bool:
    return bool(re.match(r"\s*\d{4}-\d\d-\d\dT\d\d:29:30[.0]*Z?, *-?\d", head))


def parse_wdc(data: bytes) -> list[Samples]:
    times: list[int] = []
    values: list[float] = []
    tiers: list[Tier] = []
    for number, line in numbered_lines(data):
        if not line.startswith("DST"):
            continue
        with reading(f"Dst line {number}"):
            base, *hourly = _base_and_hours(line.rstrip())
            century = int(line[14:16].strip() or 19)
            # Files without a century run past 1999, and the index begins in 1957.
            year = century * 100 + int(line[3:5])
            day = from_date(year + 100 if year < 1957 else year, int(line[5:7]), int(line[8:10]))
        times += range(day, day + 24 * HOUR, HOUR)
        values += [np.nan if value == _MISSING else 100 * base + value for value in hourly]
        tiers += [_tier(line)] * 24
    if not times:
        raise FormatError("not Kyoto Dst: no line begins with DST")
    return [Samples.of(DST, "kyoto", times, values, tiers)]


def _base_and_hours(line: str) -> list[int]:
    if len(line) in (116, 120):
        return [int(line[16:20].strip() or 0), *(int(line[at : at + 4]) for at in range(20, 116, 4))]
    words = line[16:].split()
    if len(line) > 120 and len(words) == 26:  # some copies have a blank put between values that touched
        return [int(word) for word in words[:25]]
    raise FormatError(f"cut short or garbled: {len(line)} columns instead of 120")


def _tier(line: str) -> Tier:
    if line[10:12] == "RR" or line[13] == "0":
        return Tier.REALTIME
    return Tier.PROVISIONAL if line[10:12] == "PP" or line[13] == "1" else Tier.FINAL


def parse_hapi(data: bytes) -> list[Samples]:
    times, values, tiers = [], [], []
    for number, line in numbered_lines(data):
        with reading(f"HAPI line {number}"):
            cells = line.split(",")
            if len(cells) != 3:
                raise FormatError(f"expected time, Dst and version, found {quote(line)}")
            times.append(parse_time(cells[0]))
            values.append(float(cells[1]))
            version = int(float(cells[2]))
            tiers.append(Tier.FINAL if version >= 20 else Tier.PROVISIONAL if version >= 10 else Tier.REALTIME)
    if not times:
        raise FormatError("the HAPI reply has no rows")
    return [Samples.of(DST, "kyoto", times, values, tiers)]


def parse_hapi_stop(data: bytes) -> int:
    """Where the data ends, by the server's `info` reply."""
    info = json_cells.load_json(data)
    if not isinstance(info, dict) or "stopDate" not in info:
        raise FormatError("the HAPI info has no stopDate")
    return int(json_cells.times([info["stopDate"]], "stopDate")[0])
