"""Whole TEC maps of the last few days, a file for each."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gecmon.arrays import Floats
from gecmon.store import hdf5
from gecmon.store.files import explaining, names_in, replace_file
from gecmon.store.schema import folder_name
from gecmon.store.store import Store
from gecmon.times import parse_time, to_datetime

_DATASETS = {"latitude": "degrees north", "longitude": "degrees east", "tec": "TECU"}
_NAME = re.compile(r"\d{8}T\d{6}Z\.h5")


class Grid(NamedTuple):
    time: int
    latitudes: Floats
    longitudes: Floats
    tec: Floats


class Grids:
    def __init__(self, store: Store, product: str) -> None:
        self._store = store
        self._folder = store.root / "grids" / folder_name(product)

    def times(self) -> list[int]:
        return [parse_time(name[:-3]) for name in filter(_NAME.fullmatch, names_in(self._folder))]

    def write(self, grid: Grid) -> None:
        arrays = (grid.latitudes, grid.longitudes, grid.tec.astype(np.float32))
        content = hdf5.encode(dict(zip(_DATASETS, arrays, strict=True)), _DATASETS, compress=True)
        with self._store.writing():
            replace_file(self._path(grid.time), content)

    def read(self, time: int) -> Grid | None:
        path = self._path(time)
        arrays = self._store.read_file(path, lambda content: hdf5.decode(content, tuple(_DATASETS), path))
        return Grid(time, *(array.astype(np.float64) for array in arrays)) if arrays else None

    def prune(self, before: int) -> None:
        with self._store.writing(), explaining("prune", self._folder):
            for time in self.times():
                if time < before:
                    self._path(time).unlink()

    def _path(self, time: int) -> Path:
        return self._folder / to_datetime(time).strftime("%Y%m%dT%H%M%SZ.h5")
