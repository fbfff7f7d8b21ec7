"""Clocks. Whatever needs the time is handed one, so a day can pass in a second."""

import time
from typing import Protocol


class Clock(Protocol):
    speed: float

    def now(self) -> int: ...


class SystemClock:
    speed = 1.0

    def now(self) -> int:
        return int(time.time())


class RunningClock:
    """Starts at `start` and runs `speed` times as fast as real time."""

    def __init__(self, start: int, speed: float = 1.0) -> None:
        self.speed = speed
        self._start = start
        self._started = time.monotonic()

    def now(self) -> int:
        return self._start + int((time.monotonic() - self._started) * self.speed)


class ManualClock:
    """Stands still until `time` is set."""

    speed = 1.0

    def __init__(self, start: int) -> None:
        self.time = start

    def now(self) -> int:
        return self.time
