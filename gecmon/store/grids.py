"""Whole TEC maps, a file for each."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecmon.arrays import Floats
from gecmon.errors import StoreError
from gecmon.store import hdf5
from gecmon.store.contents import version_of
from gecmon.store.files import DamagedError, Version
from gecmon.store.schema import folder_name
from gecmon.store.store import Store
from gecmon.times import YEARS, to_datetime

_UNITS = {"latitude": "degrees north", "longitude": "degrees east", "tec": "TECU"}
_NAME = re.compile(r"\d{8}T\d{6}Z\.h5", re.ASCII)
_Datasets = tuple[NDArray[Any], ...]  # those of _UNITS, and perhaps `quality`

# By folder and time, the files that are known to be sound, so that each is opened only once to learn that.
_checked: dict[Path, dict[int, Version]] = {}


class Grid(NamedTuple):
    time: int
    latitudes: Floats
    longitudes: Floats
    tec: Floats  # TECU, by latitude and longitude
    quality: Floats | None = None  # 0 where a cell holds no observation, NaN where unknown; None if the maps do not say


class _GridLayout:
    bulky = True

    def empty(self) -> _Datasets:
        return ()

    def size(self, value: _Datasets) -> int:
        return sum(array.nbytes for array in value)

    def encode(self, value: _Datasets) -> bytes:
        return hdf5.encode(dict(zip((*_UNITS, "quality"), value, strict=False)), _UNITS, compress=True)

    def decode(self, content: bytes, path: Path) -> _Datasets:
        arrays = latitudes, longitudes, *maps = hdf5.decode(content, tuple(_UNITS), path, ("quality",))
        if any(array.dtype.kind not in "iuf" for array in arrays):
            raise DamagedError("it holds something other than numbers")
        if not (_is_axis(latitudes, 90) and _is_axis(longitudes, 360)):
            raise DamagedError("its latitudes or longitudes are not those of a grid")
        if any(each.shape != (len(latitudes), len(longitudes)) for each in maps):
            raise DamagedError("its map does not have the shape of its grid")
        return tuple(arrays)

    def combine(self, stored: _Datasets, held: _Datasets) -> _Datasets:
        return held


_LAYOUT = _GridLayout()


class Grids:
    def __init__(self, store: Store, product: str) -> None:
        self._store = store
        self._folder = store.root / "grids" / folder_name(product)

    def times(self) -> list[int]:
        return sorted(self.versions())

    def versions(self) -> dict[int, int]:
        """For each stored time, a number that changes when its grid is replaced."""
        names = {
            each.name: each.inode()
            for each in self._store.entries(self._folder)
            if not each.is_dir(follow_symlinks=False)
        }
        names |= {name: id(held) for name, held in self._store.held_in(self._folder).items()}
        return {time: version for name, version in names.items() if (time := _time_of(name)) is not None}

    def sound_times(self, among: Iterable[int]) -> set[int]:
        """Those whose grids can be read. A damaged one is set aside on the way."""
        checked, sound = _checked.get(self._folder, {}), {}
        for time in set(among).intersection(self.versions()):
            with suppress(StoreError):
                version = version_of(self._path(time))
                if checked.get(time) == version or self.read(time):
                    sound[time] = version
        _checked[self._folder] = {time: checked[time] for time in checked.keys() & self.versions()} | sound
        return set(sound)

    def write(self, grid: Grid) -> None:
        quality = () if grid.quality is None else (grid.quality.astype(np.float16),)
        datasets: _Datasets = (grid.latitudes, grid.longitudes, grid.tec.astype(np.float32), *quality)
        self._store.change(self._path(grid.time), _LAYOUT, lambda _: datasets)

    def read(self, time: int) -> Grid | None:
        """None if it is missing, or cannot be read for any reason."""
        arrays = self._store.load(self._path(time), _LAYOUT)
        return Grid(time, *(array.astype(np.float64) for array in arrays)) if arrays else None

    def remove(self, times: Iterable[int]) -> None:
        for time in times:
            self._store.thin_out(self._path(time), _LAYOUT, lambda _: ())

    def prune(self, before: int) -> None:
        self.remove(time for time in self.times() if time < before)

    def _path(self, time: int) -> Path:
        return self._folder / to_datetime(time).strftime("%Y%m%dT%H%M%SZ.h5")


def _time_of(name: str) -> int | None:
    """Quick enough to do without a cache, which would grow with every map."""
    try:
        moment = datetime.fromisoformat(name[:-3]) if _NAME.fullmatch(name) else None
    except ValueError:
        return None
    return int(moment.timestamp()) if moment and moment.year in YEARS else None


def _is_axis(degrees: NDArray[Any], limit: float) -> bool:
    if degrees.ndim != 1 or len(degrees) < 2 or not (np.abs(degrees) <= limit).all():
        return False
    steps = np.diff(degrees.astype(np.float64))
    return bool((steps > 0).all() or (steps < 0).all())
