"""What goes wrong at each step of a soak. It is drawn beforehand, so that the check knows every fault."""

import random
from collections import Counter
from dataclasses import dataclass

from gecmon.quantities import WIND
from gecmon.times import DAY, HOUR
from tests.support.server import Reply

STEP = 3 * HOUR
EVERY_SERVICE = "/"
_SERVICES = ("propagated", "wdc.kugi", "kp.gfz", "omni2", "aiub", "/goes/", "3-day", "alerts.json", EVERY_SERVICE)
_BAD_REPLIES = (Reply(status=500), Reply(status=404), Reply(b""), Reply(b"<html>Log in</html>"), Reply(b'[{"time_'))
_FOLDERS = ("indices/dst", "indices/bz", "maps/code")


@dataclass
class Faults:
    """Those of one step."""

    service: str | None = None  # each URL that holds this gives the `reply`
    reply: Reply | None = None
    dead_hooks: bool = False
    restart: bool = False
    damaged: str | None = None  # the newest file in this folder of the store is cut short
    wind_gap: bool = False  # the weather itself lacks a quantity of the wind, so the fallbacks are polled too

    def hits(self, url):
        return self.service is not None and self.service in url


def is_time_to_prune(now):
    """The service prunes each hour, which removes a day once the new one has a sample. The other hours are spared."""
    return now % DAY <= STEP


def draw_faults(start, end, seed=0, rate=1):
    """By the time of each step. The first and the last have none, so that history is read and all is delivered.

    Bad replies last one step or two, and dead hooks up to four. A file is damaged only while the services work.
    """
    chance = random.Random(seed)
    plan = {time: Faults() for time in range(start, end, STEP)}
    steps = list(plan.values())[:-1]
    for at, step in enumerate(steps[1:], 1):
        if not (step.service or steps[at - 1].service) and chance.random() < 0.12 * rate:
            service, reply = chance.choice((*_SERVICES, EVERY_SERVICE)), chance.choice(_BAD_REPLIES)
            for each in steps[at : at + chance.randint(1, 2)]:
                each.service, each.reply = service, reply
        if chance.random() < 0.02 * rate:
            for each in steps[at : at + chance.randint(1, 4)]:
                each.dead_hooks = True
        step.restart = chance.random() < 0.015 * rate
        if not step.service and chance.random() < 0.005 * rate:
            step.damaged = chance.choice(_FOLDERS)
    return plan


def note_wind_gaps(plan, world):
    for time, faults in plan.items():
        faults.wind_gap = any(world.at(quantity.name, time) is None for quantity in WIND)


def count_faults(plan):
    steps = plan.values()
    return Counter(
        {
            "steps with bad replies": sum(step.service is not None for step in steps),
            "steps with dead hooks": sum(step.dead_hooks for step in steps),
            "restarts": sum(step.restart for step in steps),
            "damaged files": sum(step.damaged is not None for step in steps),
        }
    )
