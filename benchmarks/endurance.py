"""Kills, and a year of faults."""

import pickle
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measure import Figure
from gecmon.cli.display import progress
from gecmon.config.schema import Config
from gecmon.daemon.tuning import tune_process
from gecmon.logs import configure_logging
from gecmon.monitor.monitor import Monitor
from gecmon.store import Store
from gecmon.times import DAY, format_time, from_date
from tests.support.kills import WRITES, kill_writers
from tests.support.running import DATA, OMNI, gecmon
from tests.support.soak.clean import run_clean
from tests.support.soak.compare import differences
from tests.support.soak.faults import count_faults, draw_faults, note_wind_gaps
from tests.support.soak.live import LiveRun, MinutesAndGrids, Usage, episodes_between, run_live
from tests.support.soak.settings import EVENTS
from tests.support.soak.world import SoakWorld

_KILLS = 200
_YEAR, _DAYS, _RETENTION_DAYS = 2024, 366, 60
_START, _END = from_date(_YEAR), from_date(_YEAR) + _DAYS * DAY
_FORECASTS = DATA / "outlook/swpc_kp_forecasts_2024-2025.csv"
_DIFFERENCES_SHOWN = 20


def kills(scratch: Path) -> Iterator[Figure]:
    with progress("Killing", _KILLS) as advance:
        found = kill_writers(scratch, _KILLS, advance)
    result = f"{_counts(found.lost) or 'none'} lost of {found.commits} commits, {found.damaged} files damaged"
    yield Figure(f"{_KILLS} kills", result, "nothing lost", not found.lost and not found.damaged)
    inside = {kind: found.inside[kind] for kind in WRITES}
    yield Figure("kills inside a write", _counts(inside), "some in each kind", all(inside.values()))


def year(scratch: Path) -> Iterator[Figure]:
    tune_process()
    plan = draw_faults(_START, _END)
    note_wind_gaps(plan, _world(_START))
    yield Figure(f"soak of {_YEAR}, faults", _counts(count_faults(plan)))
    # In a process of its own, the clean run takes no time from the other and adds nothing to its memory.
    with ProcessPoolExecutor(1, get_context("spawn")) as beside, progress("Days", _DAYS) as advance:
        clean = beside.submit(_clean_year, scratch / "clean", plan)
        live = run_live(scratch / "live", _world(_START), plan, _RETENTION_DAYS, advance)
    yield from _growth(live.usage)
    yield _retention(live.minutes_and_grids)
    clean_messages = pickle.loads(clean.result().read_bytes())
    yield from _messages(live, differences(live.arrivals, clean_messages, plan))
    yield from _episodes(live, _clean_import(scratch))


def _world(now: int) -> Any:
    world = SoakWorld.from_omni(OMNI, [_YEAR - 1, _YEAR], now)
    world.use_forecasts(_FORECASTS)
    return world


def _clean_year(folder: Path, plan: Any) -> Path:
    """Its messages wait in a file. Returned, they would enter the measured process in mid-year, and pass for a leak."""
    configure_logging("critical")
    messages = run_clean(folder, _world(min(plan)), plan, _RETENTION_DAYS)
    spool = folder.with_suffix(".pickle")
    spool.write_bytes(pickle.dumps(messages))
    return spool


def _clean_import(scratch: Path) -> Monitor:
    """With the minutes that the daemon was served, since an early warning can open an episode."""
    world, files = _world(_START), [OMNI / f"omni2_{each}.dat" for each in (_YEAR - 1, _YEAR)]
    for week in range(_START - 7 * DAY, _END, 7 * DAY):
        files.append(scratch / f"wind-{week}.json")
        files[-1].write_bytes(world.propagated(week, min(week + 7 * DAY, _END)))
    gecmon("import", "--data-dir", scratch / "imported", *files)
    return Monitor(Store(scratch / "imported"), Config())


def _counts(by_name: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in by_name.items())


def _growth(usage: Sequence[Usage]) -> Iterator[Figure]:
    """From March on, when the store has filled its window."""
    for name in Usage._fields:
        months = (usage[day : day + 30] for day in (60, 152, 244, 335))
        medians = settled, *_, last = [median(getattr(day, name) for day in month) for month in months]
        result = ", ".join(f"{value:.4g}" for value in medians) + " in March, June, September and December"
        yield Figure(f"soak, {name.replace('_', ' ')}", result, "at most 10% more", last <= 1.1 * settled)


def _retention(days: Sequence[MinutesAndGrids]) -> Figure:
    """Ages count from the newest sample, which at midnight may be of the day before."""
    oldest, limit = max(day.oldest_days for day in days), _RETENTION_DAYS + 1
    result = f"up to {max(day.megabytes for day in days):.1f} MB, and up to {oldest:.0f} days old"
    return Figure("soak, minutes and grids", result, f"at most {limit} days", oldest <= limit)


def _messages(live: LiveRun, unlike: Sequence[str]) -> Iterator[Figure]:
    told = Counter(each.payload["event"] for each in live.arrivals)
    by_event = {event: told[event] for event in EVENTS}
    yield Figure("soak, messages", _counts(by_event), "some of each event", all(by_event.values()))
    late = sum("late_seconds" in each.payload for each in live.arrivals)
    result = f"{len(unlike)} differences in {told.total()} messages, of which {late} waited for a dead hook"
    first_of_each: dict[str, str] = {}  # one cause can change dozens of a message's figures
    for line in unlike:
        first_of_each.setdefault(line.split()[1].rstrip(":"), line)
    shown = "".join(f"\n  {line}" for line in list(first_of_each.values())[:_DIFFERENCES_SHOWN])
    yield Figure("soak, messages beside a clean run", result + shown, "the same", not unlike)


def _episodes(live: LiveRun, clean: Monitor) -> Iterator[Figure]:
    """In hindsight, which shows what an outage would hide from the clean run too."""
    listed = episodes_between(clean, _START, _END, _END)
    same = len(listed.intersection(live.episodes))
    result = f"{same} of its {len(listed)} found{_odd_ones(live.episodes, listed)}"
    yield Figure("soak, episodes beside gecmon events", result, "the same", listed == set(live.episodes))

    # An episode without an IMF event has no row in `events`, and is announced all the same.
    episodes = clean.alerts(clean.indices(_START, _END)).episodes
    onsets = [each.onset for each in episodes if each.active_until > _START]
    result = f"{len(set(onsets).intersection(live.announced))} of {len(onsets)}, in {len(live.announced)} messages"
    result += _odd_ones(live.announced, onsets)
    yield Figure("soak, episodes announced", result, "each once", live.announced == onsets)


def _odd_ones(found: Collection[int], expected: Collection[int]) -> str:
    odd = {"missing": set(expected) - set(found), "others": set(found) - set(expected)}
    return "".join(f"; {name}: {', '.join(map(format_time, sorted(times)))}" for name, times in odd.items() if times)
