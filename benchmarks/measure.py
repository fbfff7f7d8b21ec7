"""What every benchmark shares."""

import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import NamedTuple

from gecmon.cli.display import progress


class Figure(NamedTuple):
    work: str
    result: str
    target: str = ""
    met: bool = True


def race(rounds: int, runners: Mapping[str, Callable[[], object]]) -> dict[str, float]:
    """Median seconds of each, after one warm-up. They take turns, so that noise falls on all alike."""
    seconds: dict[str, list[float]] = {name: [] for name in runners}
    with progress(", ".join(runners), rounds + 1) as advance:
        for _ in range(rounds + 1):
            for name, run in runners.items():
                started = time.perf_counter()
                run()
                seconds[name].append(time.perf_counter() - started)
            advance()
    return {name: median(times[1:]) for name, times in seconds.items()}


def time_ratio(work: str, ours: float, theirs: float, limit: float) -> Figure:
    result = f"{ours / theirs:.2f}x ({ours * 1e3:.0f} ms against {theirs * 1e3:.0f} ms)"
    return Figure(work, result, f"at most {limit:g}x", ours / theirs <= limit)
