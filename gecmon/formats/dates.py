"""Dates as people and spreadsheets spell them."""

import re
from collections.abc import Sequence
from contextlib import suppress

from gecmon.errors import FormatError
from gecmon.formats.text import quote
from gecmon.times import YEARS, parse_time

_YEAR_LAST = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4})\b")
_YEAR_FIRST = re.compile(r"\d{4}([/.-])\d\d?\1\d\d?(?!\d)")
_NAMED_MONTH = re.compile(r"(?=.*\b\d{4}\b).*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.I)
_OTHER_ZONE = re.compile(r"\b(?!UTC|GMT|OCT|SEPT|SAT)[A-Z]{2,4}T\b")


def parse_dates(cells: Sequence[tuple[int, str]]) -> list[int]:
    """Read a column of (line number, text). Day and month order is settled by the whole column."""
    day_first = _day_comes_first(cells)
    return [_parse(number, text, day_first) for number, text in cells]


def _day_comes_first(cells: Sequence[tuple[int, str]]) -> bool:
    dates = [(number, match) for number, text in cells if (match := _YEAR_LAST.match(text))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for _, match in dates)
    month_first = any(int(match[3]) > 12 for _, match in dates)
    doubtful = [(number, match[0]) for number, match in dates if int(match[1]) != int(match[3])]
    if doubtful and day_first == month_first:
        number, text = doubtful[0]
        raise FormatError(
            f"line {number}: it is ambiguous whether {quote(text)} has the day or the month first; "
            "write dates as 2024-05-10T17:00:00Z"
        )
    return day_first


def _parse(number: int, text: str, day_first: bool) -> int:
    with suppress(ValueError):
        return parse_time(text)
    year_last = bool(_YEAR_LAST.match(text))
    if (year_last or _YEAR_FIRST.match(text) or _NAMED_MONTH.match(text)) and not _OTHER_ZONE.search(text):
        import pandas as pd  # slow to load, and ISO 8601 does without it

        with suppress(ValueError, OverflowError):
            moment = pd.to_datetime(text, utc=True, format="mixed", dayfirst=day_first and year_last)
            if moment.year in YEARS:
                return int(moment.timestamp())
    raise FormatError(f"line {number}: {quote(text)} is not a time; write it as 2024-05-10T17:00:00Z")
