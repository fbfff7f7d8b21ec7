"""The daemon's work, without its timing: poll, publish, notify, prune."""

import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from gecmon.clock import Clock
from gecmon.collect.http.pauses import Pauses
from gecmon.collect.ingest.retention import apply_retention
from gecmon.collect.polling.chains import Chain, build_chains
from gecmon.collect.polling.feed_health import FeedHealth, with_stand_ins
from gecmon.collect.polling.poller import Poller
from gecmon.collect.polling.spacecraft import read_spacecraft_names
from gecmon.config.feeds import wanted_feeds
from gecmon.config.schema import Config
from gecmon.config.sites import places_of
from gecmon.errors import GecmonError
from gecmon.logs import log
from gecmon.monitor.monitor import MapArrival, Monitor
from gecmon.monitor.storms.log import StormLog
from gecmon.notify.delivery.hook import build_hooks, unknown_groups
from gecmon.notify.delivery.outbox import Outbox
from gecmon.notify.dispatcher import Dispatcher
from gecmon.notify.kind import Moment
from gecmon.science.storms.levels import level_word
from gecmon.store import Store
from gecmon.web.health import Health
from gecmon.web.view import View, publish

MADE_UP_CREDIT = "All data here is made up by the demo."
_FIRST_ROUND_SECONDS = 45


class Engine:
    """With `map_arrival` it replays: it polls nothing, and remembers nothing on disk."""

    def __init__(self, store: Store, config: Config, clock: Clock, map_arrival: MapArrival | None = None) -> None:
        store.carry_on()  # a full or read-only disk must not stop an alert
        self.store = store
        self.clock = clock
        self.changed = threading.Event()
        self.woken = threading.Event()  # set when feeds have become due ahead of their time
        self.view: View | None = None
        self.reload_succeeded = True
        self.chains: list[Chain] = []
        self.outbox = Outbox(None if map_arrival else store, clock.now, self.changed.set)
        self.dispatcher = Dispatcher(self.outbox)
        self._map_arrival = map_arrival
        self._pauses = Pauses()
        self._checked_shock: int | None = None
        self._damaged = store.damaged()
        self._started = time.monotonic()
        self.configure(config)

    def configure(self, config: Config) -> None:
        """Either all of the new settings take effect, or this raises and none does."""
        replaying = self._map_arrival is not None
        monitor = Monitor(self.store, config, "replay" if replaying else "live", self._map_arrival)
        monitor.models.check()
        hooks = build_hooks(config.hooks)
        chains = [] if replaying else build_chains(self.store, config, self.clock, self._pauses, self.changed.set)
        self.stop_polling()
        self.config, self.monitor, self.chains = config, monitor, chains
        self._storm_log = StormLog(monitor)
        self.outbox.use(hooks)
        for complaint in unknown_groups(config):
            log.warning(complaint)

    @property
    def pollers(self) -> Iterable[Poller]:
        return (poller for chain in self.chains for poller in chain.pollers)

    @property
    def first_round_done(self) -> bool:
        """Hooks wait for it, or Dst alone might announce a storm whose true onset is a second away.

        All other work waits for the hooks in turn, so this is the only hold-back after a start.
        """
        waited = time.monotonic() - self._started > _FIRST_ROUND_SECONDS
        return waited or all(chain.has_run for chain in self.chains if chain.alerts_wait)

    def poll_all(self) -> None:
        """Poll whatever is due, in parallel, and wait for it."""
        with ThreadPoolExecutor(len(self.chains) or 1) as pool:
            try:
                list(pool.map(Chain.run, self.chains))
            except BaseException:
                self.stop_polling()
                raise

    def deliver_all(self) -> None:
        with ThreadPoolExecutor(len(self.outbox.hooks) or 1) as pool:
            list(pool.map(self.outbox.deliver, self.outbox.hooks.values()))

    def stop_polling(self) -> None:
        for poller in self.pollers:
            poller.stop()

    def refresh(self, *, announce: bool = True) -> View:
        """Hooks are told first, so that nothing that follows can stop them."""
        self.changed.clear()
        may_announce = announce and self.first_round_done  # as it was before the store is read
        snapshot = self.monitor.snapshot(self.clock.now())
        if announce and self._check_spacecraft(snapshot.time):
            snapshot = self.monitor.snapshot(self.clock.now())
        if may_announce:
            self.dispatcher.consider(Moment(snapshot, self.monitor, self._feeds(), not self.store.failing))
            with _chore("the record of storms"):
                self._storm_log.keep(snapshot)
        with _chore("catching up with the store"):
            self._look_after_the_store()
        if self.view is None or self.view.snapshot.level != snapshot.level:
            log.info(f"level is {level_word(snapshot.level)}", alert_level=snapshot.level, mode=snapshot.mode)
        self.view = publish(self.monitor, snapshot, self._health(), self.view)
        return self.view

    def prune(self) -> None:
        config, now = self.config, self.clock.now()
        days = config.store.retention_days, config.store.grid_days
        with _chore("pruning"):
            if removed := apply_retention(self.store, now, *days, config.method, places_of(config.sites)):
                log.debug("pruned", rows=removed)
        self.store.forget_idle_files()

    def _check_spacecraft(self, now: int) -> bool:
        """Once for each new shock, read which spacecraft measured it. Returns whether that was done."""
        with _chore("the check of a shock's spacecraft"):
            if self.chains and (shock := self.monitor.wind.unchecked_shock(now)) not in (None, self._checked_shock):
                self._checked_shock = shock
                read_spacecraft_names(self.pollers)
                return True
        return False

    def _look_after_the_store(self) -> None:
        was_failing = self.store.failing
        self.store.catch_up()
        for poller in self.pollers:
            poller.catch_up()
        if was_failing and not self.store.failing:
            self.changed.set()  # for those who were told that it fails
        if (damaged := self.store.damaged()) != self._damaged:
            self._damaged = damaged
            for poller in self.pollers:
                poller.wake()
            self.woken.set()

    def _feeds(self) -> tuple[FeedHealth, ...]:
        return with_stand_ins([poller.health() for poller in self.pollers])

    def _health(self) -> Health:
        return Health(
            feeds=self._feeds(),
            hooks=self.outbox.health(),
            store_bytes=self.store.size(),
            damaged_files=len(self._damaged),
            store_writable=not self.store.failing,
            reload_succeeded=self.reload_succeeded,
            credits=credits(self.store, self.config),
        )


@contextmanager
def _chore(name: str) -> Iterator[None]:
    """Work whose failure is logged, and stops nothing else."""
    try:
        yield
    except GecmonError as error:
        log.error(f"{name} failed", cause=str(error))
    except Exception:
        log.exception(f"{name} failed")


def credits(store: Store, config: Config) -> tuple[str, ...]:
    if store.made_up:
        return (MADE_UP_CREDIT,)
    return tuple(dict.fromkeys(feed.credit for feed in wanted_feeds(config) if feed.credit))
