"""Getting years of files into the store."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

import ncompress
import pandas as pd
import psutil

from benchmarks.measure import Cost, Figure, race, time_ratio
from gecmon.cli.display import progress
from gecmon.formats.compression import decompress
from gecmon.science.sites.cell_baseline import HISTORY_DAYS
from gecmon.times import DAY, from_date, to_datetime
from tests.support.running import DATA, GECMON, OMNI, gecmon, span
from tests.support.server import Server, files_of
from tests.support.world import omni_line

_FIRST_DAY = from_date(2005)
_SPECIMEN = DATA / "ionex/IGS0OPSFIN_20243490000_01D_02H_GIM.INX.gz"
_MEMORY_GROWTH = 1.15
_ROUNDS = 5


def start_up(scratch: Path) -> Iterator[Figure]:
    python = partial(subprocess.run, [sys.executable, "-c", "pass"], check=True)
    ours, bare = race(30, {"gecmon": partial(gecmon, "--help"), "python": python}).values()
    yield Figure("gecmon --help, beyond python -c pass", f"{ours - bare:.3f} s", "at most 0.3 s", ours - bare <= 0.3)


def importing(scratch: Path) -> Iterator[Figure]:
    """It needs both cores. The CPU time, which a busy neighbour hardly changes, shows whether it had them."""
    maps, omni, tiny = _write_days(scratch / "mirror", 365), sorted(OMNI.glob("*.dat")), scratch / "one-hour"
    tiny.write_text(omni_line(_FIRST_DAY, dst=0))
    with_grids, read_csv = maps[-(HISTORY_DAYS + 1) :], partial(pd.read_csv, sep=r"\s+", header=None)
    _warm_heap()
    for work, files, aside, peer, limit in (
        ("import, a year of .Z maps, beside decompressing", maps, [tiny], _decompress, 2),
        ("import, that year without the days whose grids stay, likewise", maps, with_grids, _decompress, 1.5),
        ("import, 28 years of OMNI, beside read_csv", omni, [tiny], read_csv, 2),
    ):
        rounds, counted = [], [path for path in files if path not in aside]
        with progress("Importing", _ROUNDS) as advance:
            for _ in range(_ROUNDS):
                rounds.append((_import(scratch, files).since(_import(scratch, aside)), _for_each(peer, counted)))
                advance()
        ours, theirs = map(Cost.median_of, zip(*rounds, strict=True))
        yield time_ratio(work, ours.seconds, theirs.seconds, limit)
        yield Figure(f"{work}, in CPU time on two cores", f"{ours.cpu_seconds / theirs.cpu_seconds:.2f}x")


def _warm_heap() -> None:
    """Once it has freed a large block, glibc reuses its pages, and the peers run at their best whatever ran before."""
    bytearray(20_000_000)


def _import(scratch: Path, files: list[Path]) -> Cost:
    """Its CPU time is all of the main process's and half of its workers', as if they never overlapped."""
    started = time.perf_counter()
    command = [*GECMON, "import", "--data-dir", mkdtemp(dir=scratch), *files]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # its times can be read until it is reaped
        seconds, times = time.perf_counter() - started, process.cpu_times()
    if process.returncode:
        raise RuntimeError("gecmon import failed")
    return Cost(times.user + times.system + (times.children_user + times.children_system) / 2, seconds)


def _decompress(path: Path) -> bytes:
    return ncompress.decompress(path.read_bytes())


def memory(scratch: Path) -> Iterator[Figure]:
    peaks: dict[str, list[float]] = {"import": [], "backfill": []}
    with Server(files_of(scratch / "mirror")) as mirror:
        for days in (365, 3650):
            _write_days(scratch / "mirror", days)
            for command, options in (
                ("import", [scratch / "mirror"]),
                ("backfill", [*span(_FIRST_DAY, _FIRST_DAY + days * DAY), "--product", "igs", "--mirror", mirror.url]),
            ):
                peaks[command].append(_peak_megabytes(command, "--data-dir", mkdtemp(dir=scratch), *options))
    for command, (small, large) in peaks.items():
        result = f"{large / small:.2f}x ({large:.0f} MB against {small:.0f} MB)"
        work = f"{command}, peak memory for 3,650 files beside 365"
        yield Figure(work, result, f"at most {_MEMORY_GROWTH}x", large / small <= _MEMORY_GROWTH)


def _for_each(read: Callable[[Path], object], files: list[Path]) -> Cost:
    before = Cost.so_far(psutil.Process())
    for path in files:
        read(path)
    return Cost.so_far(psutil.Process()).since(before)


def _write_days(mirror: Path, days: int) -> list[Path]:
    """One real day of IGS maps under other dates, laid out as a mirror."""
    text, paths = decompress(_SPECIMEN.read_bytes()), []
    with progress("Writing maps", days) as advance:
        for day in range(_FIRST_DAY, _FIRST_DAY + days * DAY, DAY):
            path = mirror / f"data.bdsmart.cn/pub/product/iono/ionex/{to_datetime(day):%Y/%j/igsg%j0.%yi.Z}"
            if not path.exists():
                path.parent.mkdir(parents=True)
                path.write_bytes(ncompress.compress(_moved_to(day, text)))
            paths.append(path)
            advance()
    return paths


def _moved_to(day: int, text: bytes) -> bytes:
    for offset, old in enumerate((b"  2024    12    14", b"  2024    12    15")):
        text = text.replace(old, b"%6d%6d%6d" % to_datetime(day + offset * DAY).timetuple()[:3])
    return text


def _peak_megabytes(*arguments: str | Path) -> float:
    """Of the process and its workers, with shared pages counted once."""
    peak = 0
    with psutil.Popen([*GECMON, *arguments], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_full_info().pss for each in (process, *process.children())))
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"gecmon {arguments[0]} failed")
    return peak / 1e6
