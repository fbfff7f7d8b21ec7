"""Runs the daemon's engine through a long stretch of a world, with faults of every kind."""

import gc
import random
import sys
import threading
from collections import Counter
from typing import NamedTuple

import psutil

from gecmon.monitor.tables import event_table
from gecmon.times import DAY, HOUR, parse_time
from tests.support.running import Rig
from tests.support.server import Reply, Server

STEP = 3 * HOUR
_BAD_REPLIES = (Reply(status=500), Reply(status=404), Reply(b""), Reply(b"<html>Log in</html>"), Reply(b'[{"time_'))
_HOSTS = ("propagated", "wdc.kugi", "kp.gfz", "omni2", "aiub", "")  # the last is every one of them


class Usage(NamedTuple):
    megabytes: float
    thousands_of_objects: float
    threads: int
    handles: int
    store_megabytes: float


class Soak(NamedTuple):
    faults: Counter
    usage: list  # at the end of each day
    announced: list  # the onsets that the hook was told of
    out_of_order: int  # messages that broke the order of onset, escalations, end
    episodes: list  # the onsets in the daemon's own table of events, read every day for the day a week before


def soak(folder, world, days, retention_days, advance=lambda: None):
    chance, faults, usage, episodes = random.Random(0), Counter(), [], set()
    start, process = world.clock.time, psutil.Process()
    with Server(world.answer) as services, Server(Reply()) as receiver:
        hooks = [{"type": "webhook", "url": receiver.url}]
        rig = Rig(folder, world, services, ["code"], hooks, store={"retention_days": retention_days})
        for now in range(start, start + days * DAY, STEP):
            services.routes.clear()
            receiver.routes.clear()
            if chance.random() < 0.15:
                faults[_inject(chance, rig, receiver)] += 1
            rig.step(now)
            services.requests.clear()
            if (now - start) % DAY == 0:
                rig.engine.prune()
                episodes |= episodes_between(rig.engine.monitor, max(now - 8 * DAY, start), now - 7 * DAY, now)
                gc.collect()
                resident, size = process.memory_info().rss, rig.store.size()
                counts = sys.getallocatedblocks() / 1e3, threading.active_count(), process.num_fds()
                usage.append(Usage(resident / 1e6, *counts, size / 1e6))
                advance()
        episodes |= episodes_between(rig.engine.monitor, max(now - 8 * DAY, start), now, now)
        messages = receiver.messages()
    announced = [parse_time(message["onset"]) for message in messages if message["event"] == "onset"]
    before = ["end", *(message["event"] for message in messages)]
    disorder = sum((m["event"] == "onset") != (last == "end") for m, last in zip(messages, before, strict=False))
    return Soak(faults, usage, announced, disorder, sorted(episodes))


def episodes_between(monitor, start, end, now):
    return {row["episode"] for row in event_table(monitor, start, end, now)} if start < end else set()


def _inject(chance, rig, receiver):
    (fault,) = chance.choices(("bad replies", "dead hooks", "restarts", "damaged files"), (12, 3, 1, 0.5))
    if fault == "bad replies":
        rig.server.routes[chance.choice(_HOSTS)] = chance.choice(_BAD_REPLIES)
    elif fault == "dead hooks":
        receiver.routes[""] = Reply(status=500)
    elif fault == "restarts":
        rig.restart()
    else:
        newest = max((rig.folder / chance.choice(("indices/dst", "indices/bz", "maps/code"))).glob("*.h5"))
        newest.write_bytes(newest.read_bytes()[:1000])
    return fault
