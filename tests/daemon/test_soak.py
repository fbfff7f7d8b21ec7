import pytest

from gecmon.collect.ingest.retention import MINUTE_DAYS
from gecmon.times import DAY, floor, parse_time
from tests.support.soak.clean import run_clean
from tests.support.soak.compare import differences
from tests.support.soak.faults import count_faults, draw_faults
from tests.support.soak.live import run_live
from tests.support.soak.settings import EVENTS
from tests.support.soak.world import SoakWorld
from tests.support.world import ONSET


@pytest.mark.slow
def test_weeks_of_faults_leak_nothing_and_change_no_message(tmp_path):
    start = ONSET - 2 * DAY
    # This seed leaves the rise of the first storm in sight, and hides that of the second in an outage.
    world, plan = SoakWorld.made_up(start, days_before=20), draw_faults(start, start + 15 * DAY, seed=23, rate=4)
    assert all(count_faults(plan).values())
    result = run_live(tmp_path / "live", world, plan, retention_days=12)
    assert {each.payload["event"] for each in result.arrivals} == set(EVENTS)
    assert differences(result.arrivals, run_clean(tmp_path / "clean", world, plan, retention_days=12), plan) == []
    assert result.announced == result.episodes == [ONSET, ONSET + 10 * DAY]
    early, late = result.usage[1:5], result.usage[-4:]
    assert min(each.threads for each in late) <= min(each.threads for each in early)
    assert min(each.handles for each in late) <= min(each.handles for each in early)
    # Caches and the store's window fill during the first storm, so the second is compared with its end.
    settled, last = result.usage[-7:-4], result.usage[-3:]
    assert min(each.thousands_of_objects for each in last) < min(each.thousands_of_objects for each in settled) + 5
    assert min(each.megabytes for each in last) < min(each.megabytes for each in settled) + 10
    # The first storm keeps its minutes beyond the usual nine days, and exactly as far back as the retention.
    days = sorted(parse_time(path.stem) for path in tmp_path.glob("live/store/minutes/propagated/*.h5"))
    assert days[0] == floor(max(plan), DAY) - 12 * DAY < days[-1] - MINUTE_DAYS * DAY
