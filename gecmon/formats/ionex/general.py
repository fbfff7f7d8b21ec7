"""The line-by-line reader: it takes any legal layout, and says where a bad file goes wrong."""

import re

import numpy as np

from gecmon.arrays import Floats
from gecmon.errors import FormatError
from gecmon.formats.ionex.header import (
    EPOCH_LABEL,
    FIELD_WIDTH,
    ROW_LABEL,
    Header,
    Maps,
    check_row,
    parse_epoch,
    parse_exponent,
    to_tecu,
)
from gecmon.formats.text import quote

_START = re.compile(rb"START OF (TEC|RMS|HEIGHT) MAP")
_NUMBERS = re.compile(rb"[-+ .\d]+")


class _Reader:
    def __init__(self, data: bytes, header: Header) -> None:
        self.number = data.count(b"\n", 0, header.size)
        self._lines = iter(data[header.size :].split(b"\n"))
        self._header = header
        self._exponent = header.exponent

    def next_line(self) -> bytes | None:
        """The next line of substance. An exponent takes effect here, and holds until the next one."""
        for line in self._lines:
            self.number += 1
            line = line.rstrip()
            if line.endswith(b"EXPONENT"):
                self._exponent = parse_exponent(line)
            elif line and not line.endswith(b"COMMENT"):
                return line
        return None

    def _expect(self, label: bytes = b"") -> bytes:
        line = self.next_line()
        if line is None:
            raise FormatError("cut short in the middle of a map")
        if label not in line:
            raise FormatError(f"expected {label.decode()}, found {quote(line.decode('latin-1'))}")
        return line

    def read_map(self, kind: bytes) -> tuple[int, Floats]:
        time = parse_epoch(self._expect(EPOCH_LABEL))
        rows = []
        for row in range(self._header.shape[0]):
            check_row(self._expect(ROW_LABEL), self._header, row)
            rows.append(self._read_row())
        self._expect(b"END OF %s MAP" % kind)
        return time, np.array(rows)

    def _read_row(self) -> Floats:
        width = self._header.shape[1]
        counts: list[float] = []
        while len(counts) < width:
            line = self._expect()
            if len(line) % FIELD_WIDTH or not _NUMBERS.fullmatch(line):
                raise FormatError(f"cut short or not five-column values: {quote(line.decode('latin-1'))}")
            counts += [float(line[at : at + FIELD_WIDTH]) for at in range(0, len(line), FIELD_WIDTH)]
        if len(counts) != width:
            raise FormatError(f"a row has {len(counts)} values where the grid has {width}")
        return to_tecu(np.array(counts), self._exponent)


def read_any_layout(data: bytes, header: Header, rms: bool) -> tuple[Maps, Maps]:
    reader = _Reader(data, header)
    found: dict[bytes, list[tuple[int, Floats]]] = {b"TEC": [], b"RMS": [], b"HEIGHT": []}
    try:
        while (line := reader.next_line()) is not None and b"END OF FILE" not in line:
            if b"START OF AUX DATA" in line:
                while line is not None and b"END OF AUX DATA" not in line:
                    line = reader.next_line()
            elif start := _START.search(line):
                found[start[1]].append(reader.read_map(start[1]))
            else:
                raise FormatError(f"cut short, or not the start of a map: {quote(line.decode('latin-1'))}")
    except (ValueError, OverflowError) as error:
        raise FormatError(f"line {reader.number}: {error}") from None

    def stack(maps: list[tuple[int, Floats]]) -> Maps:
        return Maps([time for time, _ in maps], np.array([values for _, values in maps]))

    return stack(found[b"TEC"]), stack(found[b"RMS"] if rms else [])
