"""OMNI2 hourly files."""

import io
import re

import numpy as np

from gecmon.arrays import Floats
from gecmon.errors import FormatError
from gecmon.formats.text import decode, reading
from gecmon.samples import BZ, DST, F107, KP, SPEED, B, Samples, Tier
from gecmon.times import DAY, HOUR, YEARS

_WORD_COUNTS = (55, 57)
# Word number and fill value. They differ by column: 99 is no Kp, but a real Dst.
_COLUMNS = {B: (9, 999.9), BZ: (17, 999.9), SPEED: (25, 9999), KP: (39, 99), DST: (41, 99999)}
_F107_WORD, _F107_FILL = 51, 999.9


def is_omni(head: str) -> bool:
    line = head.lstrip().partition("\n")[0]
    return bool(re.match(r"\d{4} +\d+ +\d+ ", line)) and len(line.split()) in _WORD_COUNTS


def parse_omni(data: bytes) -> list[Samples]:
    text = decode(data)
    if not is_omni(text[:2048]):
        raise FormatError("not OMNI2: a line should have 55 or 57 words, beginning with year, day and hour")
    width = len(text.lstrip().partition("\n")[0].split())
    words = [1, 2, 3, *(word for word, _ in _COLUMNS.values()), _F107_WORD, width]
    with reading("OMNI2 cut short or garbled"):
        table = np.loadtxt(io.StringIO(text), usecols=[word - 1 for word in words], ndmin=2, comments=None)
    in_word = np.frombuffer(text.encode(), np.uint8) > ord(" ")
    if np.count_nonzero(in_word[:-1] > in_word[1:]) + in_word[-1] != width * len(table):
        raise FormatError(f"OMNI2 garbled: not every line has {width} words")

    year, day, hour = table[:, :3].T
    valid = (year >= YEARS.start) & (year < YEARS.stop) & (day >= 1) & (day <= 366) & (hour >= 0) & (hour < 24)
    if not valid.all():
        raise FormatError(f"OMNI2 row {np.argmin(valid) + 1} has no valid year, day and hour")
    new_years = (year.astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[s]")
    times = new_years.astype(np.int64) + ((day - 1) * DAY + hour * HOUR).astype(np.int64)

    def column(word: int, fill: float) -> Floats:
        values = table[:, words.index(word)]
        return np.where(values == fill, np.nan, values)

    found = [
        Samples.of(quantity, "omni", times, column(*place) / (10 if quantity is KP else 1), Tier.PROVISIONAL)
        for quantity, place in _COLUMNS.items()
    ]
    flux = column(_F107_WORD, _F107_FILL)
    return [*found, Samples.of(F107, "omni", times, flux, Tier.PROVISIONAL, at_one_au=True)]
