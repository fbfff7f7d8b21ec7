"""GFZ's Kp and F10.7: its two text files and its web service."""

import re

from gecmon.errors import FormatError
from gecmon.formats import json_cells
from gecmon.formats.text import numbered_lines, reading
from gecmon.samples import F107, KP, Samples, Tier
from gecmon.times import HOUR, from_date

_DAILY_WORDS, _THREE_HOURLY_WORDS = 28, 10


def is_gfz_text(head: str) -> bool:
    line = re.search(r"^\d{4} \d\d \d\d .*", head, re.M)
    return line is not None and len(line[0].split()) in (_DAILY_WORDS, _THREE_HOURLY_WORDS)


def parse_gfz_text(data: bytes) -> list[Samples]:
    kp: list[tuple[int, float, Tier]] = []
    flux: list[tuple[int, float, Tier]] = []
    width = 0
    for number, line in numbered_lines(data):
        words = line.split()
        width = width or len(words)
        with reading(f"GFZ line {number}"):
            if len(words) != width or width not in (_DAILY_WORDS, _THREE_HOURLY_WORDS):
                raise FormatError(f"cut short or garbled: it has {len(words)} words")
            day = from_date(*map(int, words[:3]))
            tier = Tier.FINAL if int(words[-1]) > 0 else Tier.PROVISIONAL
            if width == _DAILY_WORDS:
                kp += [(day + at * KP.step, float(word), tier) for at, word in enumerate(words[7:15])]
                flux.append((day, float(words[25]), Tier.FINAL))
            elif 0 <= float(words[3]) < 24:
                kp.append((day + int(float(words[3])) * HOUR, float(words[7]), tier))
            else:
                raise FormatError("the hour is out of range")
    if not kp:
        raise FormatError("the GFZ file has no rows")
    return [
        Samples.of(quantity, "gfz", *zip(*rows, strict=True)) for quantity, rows in ((KP, kp), (F107, flux)) if rows
    ]


def parse_gfz_json(data: bytes) -> list[Samples]:
    document = json_cells.load_json(data)
    key = next((key for key in ("Kp", "Fobs", "Fadj") if isinstance(document, dict) and key in document), "")
    if not key:
        raise FormatError("unknown GFZ shape: it has no Kp, Fobs or Fadj")
    tags, values = document.get("datetime"), document[key]
    if not (isinstance(tags, list) and isinstance(values, list) and len(tags) == len(values)):
        raise FormatError(f"unknown GFZ shape: datetime and {key} are not lists of one length")
    times, numbers = json_cells.times(tags, "datetime"), json_cells.numbers(values, key)
    if key != "Kp":
        return [Samples.of(F107, "gfz", times, numbers, Tier.FINAL, at_one_au=key == "Fadj")]
    statuses = document.get("status", ["pre"] * len(tags))
    if not (isinstance(statuses, list) and len(statuses) == len(tags)):
        raise FormatError("unknown GFZ shape: status does not match datetime")
    tiers = [Tier.FINAL if status == "def" else Tier.PROVISIONAL for status in statuses]
    return [Samples.of(KP, "gfz", times, numbers, tiers)]
