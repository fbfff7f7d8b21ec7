"""The memory, processor time and disk that a running daemon takes."""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import psutil

from benchmarks.made_up import NOW, fill, full_size_world
from benchmarks.measure import Figure
from gecmon.cli.display import progress
from gecmon.sources.products import DEFAULT_PRODUCTS
from gecmon.store import Store
from gecmon.times import HOUR, MINUTE, format_time
from tests.support.running import Daemon, wait_for
from tests.support.server import Server

_WATCHED_SECONDS = HOUR  # a shorter span would count the hourly forecast too often, or not at all


def footprint(scratch: Path) -> Iterator[Figure]:
    """In real time, with a scrape every 15 s. The peaks last seconds, so the kernel's own record of them is read."""
    world = full_size_world()
    fill(scratch / "store", world)
    with Server(world.answer) as mirror:
        options = ("--mirror", mirror.url, "--now", format_time(NOW), "--data-dir", scratch / "store")
        with (
            Daemon(scratch / "log", "run", *options) as daemon,
            progress("Watching", _WATCHED_SECONDS // 15) as advance,
        ):
            wait_for(lambda: all(f"feed_state {name} ok" in daemon.metrics() for name in DEFAULT_PRODUCTS), 300)
            process = psutil.Process(daemon.process.pid)
            catching_up = _take_peak_megabytes(process.pid)
            process.cpu_percent()
            started, resident = time.monotonic(), []
            while (passed := time.monotonic() - started) < _WATCHED_SECONDS:
                world.clock.time = NOW + int(passed) + MINUTE
                time.sleep(15)
                resident.append(daemon.metrics()["process_resident_memory_bytes"] / 1e6)
                advance()
            share, peak = process.cpu_percent(), _take_peak_megabytes(process.pid)
    work = "the daemon with the default feeds and 400 days"
    yield Figure(f"{work}, peak while it fetches three missed days", f"{catching_up:.0f} MB")
    yield Figure(f"{work}, usually resident", f"{median(resident):.0f} MB")
    yield Figure(f"{work}, peak in the next hour", f"{peak:.0f} MB", "at most 150 MB", peak <= 150)
    yield Figure(f"{work}, share of a core", f"{share:.2f}%", "at most 0.8%", share <= 0.8)
    yield Figure(f"{work}, store", f"{Store(scratch / 'store').size() / 1e6:.0f} MB")


def _take_peak_megabytes(pid: int) -> float:
    """The highest resident memory since the last call."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    Path(f"/proc/{pid}/clear_refs").write_text("5")  # Linux's word for starting that record anew
    return int(status["VmHWM"].split()[0]) * 1024 / 1e6
