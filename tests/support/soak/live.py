"""Steps the daemon's engine through a world and its faults."""

import gc
import json
import sys
import threading
from typing import NamedTuple

import psutil

from gecmon.collect.ingest.minutes import MINUTE_SERIES
from gecmon.daemon.tuning import release_memory
from gecmon.monitor.tables import event_table
from gecmon.store.grids import Grids
from gecmon.store.sizes import Sizes
from gecmon.times import DAY, parse_time
from tests.support.running import Rig
from tests.support.server import Reply, Server
from tests.support.soak.faults import is_time_to_prune
from tests.support.soak.settings import PRODUCT, settings


class Usage(NamedTuple):
    megabytes: float
    thousands_of_objects: float
    threads: int
    handles: int
    store_megabytes: float  # without the minutes and grids


class MinutesAndGrids(NamedTuple):
    """The store keeps these around storms, so their size goes with the weather."""

    megabytes: float
    oldest_days: float


class Arrival(NamedTuple):
    time: int
    hook: str
    payload: dict


class LiveRun(NamedTuple):
    arrivals: list[Arrival]
    usage: list[Usage]  # at the start of each day
    minutes_and_grids: list[MinutesAndGrids]  # likewise
    episodes: list[int]  # the onsets in the daemon's own table of events, read every day for the day a week before

    @property
    def announced(self):
        """The onsets that the hook with the default events was told of."""
        told = (each.payload for each in self.arrivals if each.hook == "default")
        return [parse_time(each["onset"]) for each in told if each["event"] == "onset"]


def run_live(folder, world, plan, retention_days, advance=lambda: None):
    start, usage, minutes_and_grids, episodes = min(plan), [], [], set()
    spool = folder / "arrivals.jsonl"  # in memory, they would pass for a leak
    folder.mkdir(exist_ok=True)
    with Server(world.answer) as services, Server(Reply()) as receiver:
        rig = Rig(folder / "store", world, services, **settings(retention_days, receiver.url))
        for now, faults in plan.items():
            world.clock.time = now
            _inject(faults, rig, receiver)
            _work(rig.engine)
            _note_arrivals(receiver, now, spool)
            services.requests.clear()
            if is_time_to_prune(now):
                rig.engine.prune()
            if now % DAY == 0:
                episodes |= episodes_between(rig.engine.monitor, max(now - 8 * DAY, start), now - 7 * DAY, now)
                minutes_and_grids.append(_minutes_and_grids(rig.store, now))
                usage.append(_usage(rig.store.size() / 1e6 - minutes_and_grids[-1].megabytes))
                advance()
        episodes |= episodes_between(rig.engine.monitor, max(now - 8 * DAY, start), now, now)
    arrivals = [Arrival(*json.loads(line)) for line in spool.read_text().splitlines()]
    return LiveRun(arrivals, usage, minutes_and_grids, sorted(episodes))


def episodes_between(monitor, start, end, now):
    return {row["episode"] for row in event_table(monitor, start, end, now)} if start < end else set()


def _inject(faults, rig, receiver):
    rig.server.routes = {faults.service: faults.reply} if faults.service else {}
    receiver.routes = {"": Reply(status=500)} if faults.dead_hooks else {}
    if faults.damaged:
        newest = max((rig.folder / faults.damaged).glob("*.h5"))
        newest.write_bytes(newest.read_bytes()[:1000])
    if faults.restart:
        rig.restart()


def _work(engine):
    """As the service does, it polls again at once if it has found a damaged file."""
    engine.woken.set()
    while engine.woken.is_set():
        engine.woken.clear()
        engine.poll_all()
        engine.refresh()
    engine.deliver_all()


def _note_arrivals(receiver, now, spool):
    with spool.open("a") as file:
        for request in receiver.requests:
            if request.status == 200:
                print(json.dumps(Arrival(now, request.path.lstrip("/"), json.loads(request.body))), file=file)
    receiver.requests.clear()


def _minutes_and_grids(store, now):
    size = sum(Sizes().under(str(store.folder(name))) for name in ("minutes", "grids"))
    days = [day for series in MINUTE_SERIES for day, _ in store.partitions(series)]
    oldest = min([now, *days, *Grids(store, PRODUCT).times()])
    return MinutesAndGrids(size / 1e6, (now - oldest) / DAY)


def _usage(store_megabytes):
    gc.collect()
    release_memory()  # as the service does after each snapshot
    process = psutil.Process()
    counts = sys.getallocatedblocks() / 1e3, threading.active_count(), process.num_fds()
    return Usage(process.memory_info().rss / 1e6, *counts, store_megabytes)
