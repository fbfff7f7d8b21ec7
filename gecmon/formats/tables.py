"""Tables that people make: a GEC series, and a list of storms."""

import csv
import math
import re
import unicodedata

import numpy as np

from gecmon.errors import FormatError
from gecmon.formats.dates import parse_dates
from gecmon.formats.text import decode, quote
from gecmon.samples import GecTable

Cells = list[tuple[int, str]]  # line number and text

_DELIMITERS = (",", ";", "\t", "|", " ")
_MAX_TITLE_LINES = 30
_UNKNOWN = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")


def is_gec_table(head: str) -> bool:
    return bool(re.search(r"gec[\W_]*gecu", unicodedata.normalize("NFKC", head), re.I))


def parse_gec_table(data: bytes) -> list[GecTable]:
    time_cells, gec_cells = read_columns(data, ("time", "gec_gecu"))
    rows = [(time, gec) for time, gec in zip(time_cells, gec_cells, strict=True) if not _is_unknown(gec[1])]
    if not rows:
        raise FormatError("the table has no GEC values")
    series: dict[int, float] = {}
    for time, (_, (number, text)) in zip(parse_dates([time for time, _ in rows]), rows, strict=True):
        gec = _gec(number, text)
        if series.setdefault(time, gec) != gec and time % 86400:
            raise FormatError(f"line {number}: this time already has another value")
        series[time] = gec  # of two midnight maps, the later row is the new day's
    times = np.array(sorted(series), dtype=np.int64)
    return [GecTable(times, np.array([series[time] for time in times.tolist()]))]


def parse_storm_list(data: bytes) -> list[int]:
    """The times of an `onset` column, or of a bare list with one time a line."""
    text = decode(data)
    if "onset" in text.lower():
        (cells,) = read_columns(data, ("onset",))
    else:
        lines = enumerate(map(str.strip, text.split("\n")), 1)
        cells = [(number, line) for number, line in lines if line and not line.startswith("#")]
    if not cells:
        raise FormatError("the list has no storms")
    return sorted(set(parse_dates(cells)))


def read_columns(data: bytes, names: tuple[str, ...]) -> list[Cells]:
    """Find the header below any title rows, and return the named columns."""
    lines = unicodedata.normalize("NFKC", decode(data)).replace("\u200b", "").split("\n")
    try:
        header_at, delimiter, header = _find_header(lines, names)
        places = [header.index(name) for name in names]
        columns: list[Cells] = [[] for _ in names]
        reader = csv.reader(lines[header_at + 1 :], delimiter=delimiter, skipinitialspace=True)
        for row in reader:
            number = header_at + 1 + reader.line_num
            cells = [cell.strip() for cell in row]
            if not any(cells) or cells[0].startswith("#") or _key(cells[0]) == header[0] != "":
                continue
            if len(cells) <= max(places) or any(cells[len(header) :]):
                raise FormatError(
                    f"line {number} has {len(cells)} cells where the header has {len(header)}; "
                    "with decimal commas, separate the columns by semicolons"
                )
            for column, place in zip(columns, places, strict=True):
                column.append((number, cells[place].lstrip("'")))
    except csv.Error as error:
        raise FormatError(f"not a table: {error}") from None
    return columns


def _find_header(lines: list[str], names: tuple[str, ...]) -> tuple[int, str, list[str]]:
    for at, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            header = [
                _key(cell) for cell in next(csv.reader([line], delimiter=delimiter), []) if cell or delimiter != " "
            ]
            if set(names) <= set(header) and not (delimiter == " " and len(names) == 1):
                if any(header.count(name) > 1 for name in names):
                    raise FormatError(f"line {at + 1}: a column appears twice")
                return at, delimiter, header
    raise FormatError(f"no header row with the columns {', '.join(names)}")


def _key(cell: str) -> str:
    return re.sub(r"[\W_]+", "_", cell.lower()).strip("_")


def _is_unknown(text: str) -> bool:
    return text.lower() in _UNKNOWN


def _gec(number: int, text: str) -> float:
    # GEC is of order one, so a comma can only be a decimal mark.
    plain = text.lower().replace(",", ".").replace("\u2212", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise FormatError(f"line {number}: {quote(text)} is not a GEC in GECU")
    return float(plain)
