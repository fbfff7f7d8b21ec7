"""What a soak should tell: the pipeline of messages over a clean store, at the same moments.

This run has no network, poller, outbox, restart or damage. The world's files go straight into its store.
Of the faults it knows one thing: what no working service offers at a step cannot be known until a later one.
"""

from typing import NamedTuple

from gecmon.collect.ingest.retention import apply_retention
from gecmon.collect.ingest.writer import Writer
from gecmon.config.schema import Config
from gecmon.config.sites import places_of
from gecmon.daemon.replay import unconnected_hooks
from gecmon.formats.detect import parse
from gecmon.monitor.monitor import Monitor
from gecmon.monitor.storms.log import StormLog
from gecmon.notify.delivery.message import Message
from gecmon.notify.dispatcher import dispatch
from gecmon.notify.kind import Moment
from gecmon.samples import Tier
from gecmon.store import Store
from gecmon.times import DAY, HOUR, floor, periods_between, to_datetime
from tests.support.server import Request
from tests.support.soak.faults import EVERY_SERVICE, STEP, is_time_to_prune
from tests.support.soak.settings import PRODUCT, settings

# These have no stand-in.
_EXTRAS = (
    "/goes/xrays-{span}.json",
    "/goes/xray-flares-latest.json",
    "/goes/integral-protons-{span}.json",
    "/kp.gfz.de/Hp30.json",
    "/3-day-forecast.txt",
    "/3-day-geomag-forecast.txt",
    "/alerts.json",
)
_AT_L1 = ("/rtsw_wind_1m.json", "/rtsw_mag_1m.json")
_FIRST_WIND = 7 * DAY


class Written(NamedTuple):
    hook: str
    message: Message


def run_clean(folder, world, plan, retention_days):
    """The messages of each step."""
    start, config = min(plan), Config(**settings(retention_days))
    monitor, hooks = Monitor(Store.create(folder), config), unconnected_hooks(config)
    supply, storm_log = _Supply(monitor, world, start), StormLog(monitor)
    memory, written = {}, {}
    for now, faults in plan.items():
        world.clock.time = now
        if faults.service != EVERY_SERVICE:
            supply.write_what_is_new(faults)
        snapshot = monitor.snapshot(now)
        told, memory = dispatch(Moment(snapshot, monitor, hooks=hooks), memory)
        written[now] = [Written(each.hook.name, each.message) for each in told]
        storm_log.keep(snapshot)
        if is_time_to_prune(now):  # forecasts learn from all the history that there is
            days = retention_days, config.store.grid_days
            apply_retention(monitor.store, now, *days, config.method, places_of(config.sites))
    return written


class _Supply:
    """Fills the store with what the world has published, from as far back as a daemon's first poll reads."""

    def __init__(self, monitor, world, start):
        self._monitor, self._world, config = monitor, world, monitor.config
        self._omni_from, self._wind_from = self._horizon(start), start - _FIRST_WIND
        self._last_read = {}
        self._dst_from = start - config.feeds.history_days * DAY
        self._next_maps = dict.fromkeys((Tier.FINAL, Tier.PROVISIONAL), floor(self._dst_from, DAY))

    def write_what_is_new(self, faults):
        """The failure of the service for Dst, Kp, F10.7 or maps must change nothing, since another stands in."""
        self._write_indices()
        self._write_maps()
        self._write_wind(faults)
        self._write_extras(faults)

    def _write_indices(self):
        world, now = self._world, self._world.clock.time
        omni_until = floor(now - world.omni_delay, DAY)
        months = (month for month, _ in periods_between(self._dst_from, now, "month"))
        self._write(world.omni_between(self._omni_from, omni_until), *map(world.kyoto, months), world.gfz_text())
        self._omni_from, self._dst_from = omni_until, now - HOUR

    def _write_wind(self, faults):
        """The files from L1 stand in, with times of arrival of their own, and name the spacecraft of a shock."""
        now = self._world.clock.time
        if not faults.hits("propagated"):
            self._write(self._world.propagated(self._wind_from, now))
            self._wind_from = now
        if faults.hits("propagated") or faults.wind_gap or self._monitor.wind.unchecked_shock(now):
            self._write(*map(self._file, _AT_L1))

    def _write_extras(self, faults):
        now = self._world.clock.time
        for path in (each for each in _EXTRAS if not faults.hits(each)):
            follows_on = self._last_read.get(path) == now - STEP
            self._write(self._file(path.format(span="6-hour" if follows_on else "1-day")))
            self._last_read[path] = now

    def _write_maps(self):
        for tier, edition in ((Tier.FINAL, "FIN"), (Tier.PROVISIONAL, "RAP")):
            while file := self._world.maps(f"COD0OPS{edition}_{to_datetime(self._next_maps[tier]):%Y%j}"):
                self._writer().write(parse(file), PRODUCT, tier)
                self._next_maps[tier] += DAY

    def _file(self, path):
        return self._world.answer(Request(path, {}, b""))

    def _write(self, *files):
        for file in filter(None, files):
            self._writer().write(parse(file), "", Tier.REALTIME)

    def _writer(self):
        monitor, now = self._monitor, self._world.clock.time
        return Writer.configured(monitor.store, monitor.config, now, keep=False, horizon=self._horizon(now))

    def _horizon(self, now):
        return floor(now, DAY) - self._monitor.config.store.retention_days * DAY
