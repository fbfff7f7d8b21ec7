"""What the store's files hold: read through a cache, changed whole, and held in memory while the disk refuses them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

from gecmon.errors import StoreError
from gecmon.logs import log
from gecmon.store.files import UnusableError, Version, explaining
from gecmon.store.folder import Folder
from gecmon.store.hdf5 import NewerFormatError
from gecmon.store.interruption import stop_if_abandoned

T = TypeVar("T")
CACHE_BYTES = 16 * 2**20  # with sites, each snapshot reads some 12 MB of the default products
ONE_PASS_CACHE_BYTES = 2 * 2**20  # for a walk through history, which soon leaves each file behind
HELD_BYTES = 32 * 2**20


class Layout(Protocol[T]):
    """How one kind of content lies in a file."""

    @property
    def bulky(self) -> bool:
        """It is not cached, and is the first to go when the memory for unwritten files runs out."""

    def empty(self) -> T: ...
    def decode(self, content: bytes, path: Path) -> T: ...
    def encode(self, value: T) -> bytes: ...
    def size(self, value: T) -> int:
        """Bytes in memory. With 0 there is no file."""

    def combine(self, stored: T, held: T) -> T:
        """What a file should hold that has changed while its successor waited in memory."""


class _Held(NamedTuple):
    layout: Layout[Any]
    value: Any
    replaces: Version | None  # None if the file could not be read


class Contents(Folder):
    def __init__(self, root: Path, *, read_only: bool = False) -> None:
        super().__init__(root, read_only=read_only)
        self.cache_bytes = CACHE_BYTES
        self._cache: OrderedDict[Path, tuple[Version, Any, int]] = OrderedDict()
        self._idle: set[Path] = set()  # cached, and not read since `forget_idle_files`
        self._held: dict[Path, _Held] = {}
        self._failures: dict[Path, str] = {}
        self._memory_lock = threading.Lock()
        self._carries_on = False

    def carry_on(self) -> None:
        """From now on, what cannot be written is held in memory, where every read sees it. This is for the daemon."""
        self._carries_on = True

    def forget_idle_files(self) -> None:
        """Drop from the cache what has not been read since the last call, such as the minutes of past storms."""
        with self._memory_lock:
            for path in self._idle:
                self._cache.pop(path, None)
            self._idle = set(self._cache)

    @property
    def failing(self) -> str | None:
        """Why something is in memory alone."""
        with self._memory_lock:
            return next(reversed(self._failures.values()), None)

    def note_failure(self, path: Path, cause: str | None) -> None:
        """Say why a file is not written, or with None that it now is."""
        with self._memory_lock:
            was_failing = bool(self._failures)
            self._failures.pop(path, None)
            if cause:
                self._failures[path] = cause
            if cause and not was_failing:
                log.error("the store cannot be written: what is new is held in memory", cause=cause)
            elif was_failing and not self._failures:
                log.info("the store has caught up")

    def catch_up(self) -> None:
        """Try to write what is held. It never raises."""
        for path, held in self._all_held().items():
            with suppress(StoreError):
                self.change(path, held.layout, lambda _: None)
            if held.layout.bulky and path in self._held:
                break  # there may be hundreds, and the rest would fare no better

    def held_in(self, folder: Path) -> dict[str, Any]:
        """By file name, what waits to be written to a folder."""
        return {path.name: held.value for path, held in self._all_held().items() if path.parent == folder}

    def held_folders(self, parent: Path) -> set[str]:
        return {path.parent.name for path in self._all_held() if path.parent.parent == parent}

    def _all_held(self) -> dict[Path, _Held]:
        """The small ones first, and among them the oldest."""
        if not self._held:
            return {}
        with self._memory_lock:
            return dict(sorted(self._held.items(), key=lambda each: each[1].layout.bulky))

    def stamp_of(self, paths: Iterable[Path]) -> object:
        """Equals an earlier stamp only if the files read as they did just after that one. It opens none of them."""
        if not self._held:
            with suppress(StoreError):
                return self._skips, *map(version_of, paths)  # what was skipped may be readable the next time
        return object()

    def load(self, path: Path, layout: Layout[T]) -> T:
        """A file that the system refuses reads as empty. The value is shared: do not change it."""
        stop_if_abandoned()
        held = self._held.get(path)
        with self.skipping(path, StoreError if self._carries_on or layout.bulky else UnusableError):
            return self._current(path, layout, held, cache=True)[0]
        return held.value if held else layout.empty()

    def change(self, path: Path, layout: Layout[T], edit: Callable[[T], T | None]) -> None:
        """Replace a file's content by what `edit` makes of it. With None it stays. `edit` may be called twice."""
        with self._write_lock.turn():
            try:
                self._rewrite(path, layout, edit, cache=True)
            except StoreError as error:
                if not self._carries_on or isinstance(error, NewerFormatError):
                    raise
                self._hold(path, layout, edit, str(error))

    def thin_out(self, path: Path, layout: Layout[T], edit: Callable[[T], T | None]) -> bool:
        """Like `change`, for pruning, which can wait: a failure is logged and gives False."""
        with self.skipping(path, StoreError if self._carries_on else UnusableError):
            self._rewrite(path, layout, edit, cache=False)
            return True
        return False

    def _rewrite(self, path: Path, layout: Layout[T], edit: Callable[[T], T | None], *, cache: bool) -> None:
        with self.writing():
            held = self._held.get(path)
            # What is bulky is replaced whole, so the old file need not be readable.
            if layout.bulky:
                old = held.value if held else layout.empty()
            else:
                old, _ = self._current(path, layout, held, cache=cache)
            new = edit(old)
            if new is None and not held:
                return
            new = old if new is None else new
            with self._memory_lock:
                self._cache.pop(path, None)
            if layout.size(new):
                self.write_file(path, layout.encode(new))
            else:
                with explaining("remove", path):
                    path.unlink(missing_ok=True)
            self._release(path)

    def _hold(self, path: Path, layout: Layout[T], edit: Callable[[T], T | None], cause: str) -> None:
        held = self._held.get(path)
        version: Version | None
        try:
            old, version = self._current(path, layout, held, cache=True)
        except StoreError:
            old, version = held.value if held else layout.empty(), None
        if (new := edit(old)) is None:
            return
        with self._memory_lock:
            self._held.pop(path, None)
            self._held[path] = _Held(layout, new, version)
        self.note_failure(path, cause)
        self._bound_what_is_held()

    def _bound_what_is_held(self) -> None:
        waiting = sorted(self._all_held().items(), key=lambda each: not each[1].layout.bulky)
        excess = sum(held.layout.size(held.value) for _, held in waiting) - HELD_BYTES
        for path, held in waiting:
            if excess <= 0:
                return
            excess -= held.layout.size(held.value)
            self._release(path)
            if not held.layout.bulky:
                log.error("data that could not be written was dropped from memory", file=str(path))

    def _release(self, path: Path) -> None:
        with self._memory_lock:
            self._held.pop(path, None)
        self.note_failure(path, None)

    def _current(self, path: Path, layout: Layout[T], held: _Held | None, *, cache: bool) -> tuple[T, Version]:
        version = version_of(path)
        if held and held.replaces == version:
            return held.value, version
        stored = self._stored(path, layout, version, cache=cache and not layout.bulky) if version else layout.empty()
        return layout.combine(stored, held.value) if held else stored, version

    def _stored(self, path: Path, layout: Layout[T], version: Version, *, cache: bool) -> T:
        value: T | None
        with self._memory_lock:
            self._idle.discard(path)
            if (cached := self._cache.get(path)) and cached[0] == version:
                self._cache.move_to_end(path)
                known: T = cached[1]
                return known
        if (value := self.read_file(path, lambda content: layout.decode(content, path))) is None:
            return layout.empty()
        if cache:
            with self._memory_lock:
                self._cache[path] = version, value, layout.size(value)
                while sum(size for *_, size in self._cache.values()) > self.cache_bytes:
                    self._cache.popitem(last=False)
        return value


def version_of(path: Path) -> Version:
    with explaining("read", path):
        try:
            status = path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return ()
    return status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size
