"""Undo gzip and LZW, told by their magic bytes: archives do not keep to the file endings."""

import gzip
import io
import zlib
from pathlib import Path
from typing import Any

import ncompress

from gecmon.errors import FormatError

# The largest real input, a day of 5-minute maps with RMS, is 19 MB.
MAX_BYTES = 128 * 2**20
_TOO_LARGE = f"larger than the limit of {MAX_BYTES >> 20} MB"


class _BoundedSink(io.RawIOBase):
    def __init__(self) -> None:
        self.chunks: list[bytes] = []
        self._size = 0

    def writable(self) -> bool:
        return True

    def write(self, chunk: Any) -> int:
        self._size += len(chunk)
        if self._size > MAX_BYTES:
            self.close()
            raise FormatError(f"decompressed, it is {_TOO_LARGE}")
        self.chunks.append(bytes(chunk))
        return len(chunk)


def read_bounded(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            # A pipe has no size to go by.
            data = b"" if size > MAX_BYTES else file.read(-1 if size else MAX_BYTES + 1)
    except OSError as error:
        raise FormatError(f"cannot be read: {error.strerror}") from None
    if max(size, len(data)) > MAX_BYTES:
        raise FormatError(f"the file is {_TOO_LARGE}")
    return data


def decompress(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        return _gunzip(data)
    if data.startswith(b"\x1f\x9d"):
        return _unlzw(data)
    return data


def _gunzip(data: bytes) -> bytes:
    sink = _BoundedSink()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while chunk := stream.read(2**20):
                sink.write(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise FormatError(f"damaged or cut-short gzip data ({error})") from None
    return b"".join(sink.chunks)


def _unlzw(data: bytes) -> bytes:
    # ncompress holds the GIL and writes 512 bytes at a time. The buffer keeps that cheap, and each
    # flush both checks the limit and lets other threads answer a scrape.
    sink = _BoundedSink()
    buffer = io.BufferedWriter(sink, 2**17)
    try:
        ncompress.decompress(data, buffer)
        buffer.flush()
    except ValueError as error:
        problem = f"decompressed, it is {_TOO_LARGE}" if sink.closed else f"damaged LZW data ({error})"
        raise FormatError(problem) from None
    return b"".join(sink.chunks)
