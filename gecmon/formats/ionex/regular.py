"""The fast reader, for files whose maps all have the same bytes in the same places.

It views the text as a matrix and decodes four digits at a time. It accepts nothing that the general
reader would refuse, and whatever it doubts it leaves to that reader by returning None.
"""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecmon.arrays import Floats
from gecmon.formats.ionex.header import (
    EPOCH_LABEL,
    FIELD_WIDTH,
    MISSING,
    ROW_LABEL,
    VALUES_PER_LINE,
    Header,
    Maps,
    check_row,
    parse_epoch,
    to_tecu,
)

_OPENING = re.compile(rb"[ \d]*START OF (TEC|RMS) MAP *\n([ \d.]*)%s *\n" % EPOCH_LABEL)
_CLOSING = re.compile(rb"[ \d]*END OF (TEC|RMS) MAP *(?:\n|\Z)")
_TAIL = re.compile(rb"\s*(?:END OF FILE|\Z)")
_ROW_HEAD = re.compile(rb"[-\d. ]*%s *\n" % re.escape(ROW_LABEL))
_LINE_END = re.compile(rb" *\n")
_BLANK = ord(" ")
_VALUES_PER_BATCH = 40_000  # the working arrays then stay in the processor's cache


class _Layout(NamedTuple):
    """Where things lie in the text of one latitude row."""

    size: int
    fields: list[tuple[int, int]]  # offset and count of the values on each line
    frame: NDArray[np.uint8]  # a mask of everything else


def read_regular_layout(data: bytes, header: Header, rms: bool) -> tuple[Maps, Maps] | None:
    try:
        return _read(data, header, rms)
    except (ValueError, OverflowError):
        return None


def _read(data: bytes, header: Header, rms: bool) -> tuple[Maps, Maps]:
    first = _match(_OPENING, data, header.size).end()
    layout = _measure_row(data, first, header)
    map_size = layout.size * header.shape[0]
    template = np.frombuffer(data, np.uint8, map_size, first).reshape(-1, layout.size)
    _check_rows(template, layout, header)

    found: dict[bytes, tuple[list[int], list[int]]] = {b"TEC": ([], []), b"RMS": ([], [])}
    at = header.size
    while opening := _OPENING.match(data, at):
        closing = _match(_CLOSING, data, opening.end() + map_size)
        if closing[1] != opening[1]:
            raise ValueError("a map ends as another kind")
        times, offsets = found[opening[1]]
        times.append(parse_epoch(opening[2]))
        offsets.append(opening.end())
        at = closing.end()
    _match(_TAIL, data, at)

    def maps(times: list[int], offsets: list[int]) -> Maps:
        return Maps(times, _decode_maps(data, offsets, layout, template, header))

    return maps(*found[b"TEC"]), maps(*found[b"RMS"]) if rms else maps([], [])


def _match(pattern: re.Pattern[bytes], data: bytes, at: int) -> re.Match[bytes]:
    if match := pattern.match(data, at):
        return match
    raise ValueError("not a regular layout")


def _measure_row(data: bytes, start: int, header: Header) -> _Layout:
    at = _match(_ROW_HEAD, data, start).end()
    fields = []
    for left in range(header.shape[1], 0, -VALUES_PER_LINE):
        count = min(left, VALUES_PER_LINE)
        fields.append((at - start, count))
        at = _match(_LINE_END, data, at + count * FIELD_WIDTH).end()
    frame = np.full(at - start, 0xFF, np.uint8)
    for offset, count in fields:
        frame[offset : offset + count * FIELD_WIDTH] = 0
    return _Layout(at - start, fields, frame)


def _check_rows(rows: NDArray[np.uint8], layout: _Layout, header: Header) -> None:
    """Every row of a map must have its own coordinates, and the line ends of the first."""
    head = layout.fields[0][0]
    line_ends = (rows & layout.frame)[:, head:]
    heads = _ROW_HEAD.findall(rows[:, :head].tobytes())
    if (line_ends != line_ends[0]).any() or list(map(len, heads)) != [head] * len(rows):
        raise ValueError("rows differ in layout")
    for row, line in enumerate(heads):
        check_row(line, header, row)


def _decode_maps(
    data: bytes, offsets: list[int], layout: _Layout, template: NDArray[np.uint8], header: Header
) -> Floats:
    rows, columns = header.shape
    values = np.empty((len(offsets), rows, columns))
    spacing = offsets[1] - offsets[0] if len(offsets) > 1 else 0
    if (np.diff(offsets) != spacing).any():
        raise ValueError("maps are unevenly spaced")
    frame_mask = np.tile(layout.frame, rows)
    frame = template.ravel() & frame_mask

    batch = max(_VALUES_PER_BATCH // (rows * columns), 1)
    for done in range(0, len(offsets), batch):
        out = values[done : done + batch]
        text = np.ndarray((len(out), len(frame)), np.uint8, data, offsets[done], (spacing, 1))
        if ((text & frame_mask) != frame).any():
            raise ValueError("a map's labels or line ends differ from the first's")
        lines = text.reshape(len(out), rows, layout.size)
        fields = np.concatenate([lines[..., at : at + n * FIELD_WIDTH] for at, n in layout.fields], axis=2)
        _decode_fields(fields.reshape(-1, FIELD_WIDTH), header.exponent, out.reshape(-1))
    return values


def _decode_fields(fields: NDArray[np.uint8], exponent: int, out: Floats) -> None:
    words = fields[:, 1:].view("<u4")[:, 0].copy()
    # A digit's low four bits are its value and a blank's are 0: fold them into pairs, then the pairs.
    numbers = words & 0x0F0F0F0F
    numbers *= 10 * 2**8 + 1
    numbers >>= 8
    numbers &= 0x00FF00FF
    numbers *= 100 * 2**16 + 1
    numbers >>= 16
    index = numbers.astype(np.intp)
    _tecu_table(exponent).take(index, out=out, mode="clip")
    # A field was a plain number of up to four digits only if that number prints as the same bytes.
    unusual = _printed_numbers().take(index, mode="clip") != words
    unusual |= fields[:, 0] != _BLANK
    if unusual.any():
        at = np.flatnonzero(unusual)
        out[at] = to_tecu(_decode_unusual(fields[at]), exponent)


def _decode_unusual(fields: NDArray[np.uint8]) -> Floats:
    """Negative, five-digit and zero-padded values."""
    digit = (fields >= ord("0")) & (fields <= ord("9"))
    minus = fields == ord("-")
    blank = fields == _BLANK
    if not ((digit | minus | blank).all() and digit[:, -1].all() and (blank[:, :-1] | digit[:, 1:]).all()):
        raise ValueError("a field is not a whole number")
    size = np.where(digit, fields - ord("0"), 0) @ 10.0 ** np.arange(FIELD_WIDTH - 1, -1, -1)
    return np.where(minus.any(axis=1), -size, size)


@cache
def _printed_numbers() -> NDArray[np.uint32]:
    return np.frombuffer(b"".join(b"%4d" % number for number in range(MISSING + 1)), "<u4")


@cache
def _tecu_table(exponent: int) -> Floats:
    return to_tecu(np.arange(MISSING + 1.0), exponent)
