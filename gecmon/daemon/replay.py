"""Stored history through the real daemon, on a fast clock."""

import time
from collections.abc import Iterator

from gecmon.arrays import Ints
from gecmon.clock import ManualClock
from gecmon.config.feeds import all_feeds
from gecmon.config.schema import Config
from gecmon.daemon.engine import Engine
from gecmon.daemon.service import Service
from gecmon.monitor.monitor import MapArrival
from gecmon.store import Store
from gecmon.times import DAY, HOUR, MINUTE, floor

_REALTIME_DELAY = 5 * MINUTE
_UNKNOWN_PRODUCT_DELAY = DAY


def map_arrival(config: Config) -> MapArrival:
    """A map arrives with its product's first edition, whichever one the store holds by now."""
    feeds = all_feeds(config)

    def arrival(product: str, epochs: Ints) -> Ints:
        delay = feeds[product].usual_delay if product in feeds else _UNKNOWN_PRODUCT_DELAY
        if delay is None:
            return epochs + _REALTIME_DELAY
        return (epochs - 1) // DAY * DAY + DAY + delay  # the midnight map first comes with the day that it ends

    return arrival


def replay(store: Store, config: Config, start: int, end: int, speed: float) -> Iterator[tuple[int, int | None]]:
    """Yields each hour with the level at its end. No hour is skipped, however high the speed."""
    store.read_only = True
    clock = ManualClock(start)
    service = Service(Engine(store, config, clock, map_arrival(config)))
    with service.running():
        began = time.monotonic()
        while clock.time < end and not service.stopping:
            hour_end = floor(clock.time, HOUR) + HOUR
            time.sleep(min(max(began + (hour_end - start) / speed - time.monotonic(), 0), 0.25))
            clock.time = min(start + int((time.monotonic() - began) * speed), hour_end, end)
            service.step()
            if clock.time == hour_end and service.view:
                yield hour_end - HOUR, service.view.snapshot.level
        service.engine.outbox.drain(seconds=10)
