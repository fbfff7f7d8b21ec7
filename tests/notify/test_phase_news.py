from types import SimpleNamespace

import pytest

from gecmon.notify.kinds.phase import PhaseNews
from gecmon.science.gec.phase import Phase
from gecmon.times import DAY, HOUR, format_time
from tests.support.world import ONSET


def phase(sign, hours, onset=ONSET, closed=None):
    epoch = ONSET + hours * HOUR
    return Phase(sign, SimpleNamespace(onset=onset, closed=closed), epoch, epoch, 1 + 0.2 * sign)


def tell(told, hours, *phases, storms=(), failed_parts=()):
    product = SimpleNamespace(name="code", realtime=False, baseline_few_days=False, recent_phases=phases)
    snapshot = SimpleNamespace(time=ONSET + hours * HOUR, products=[product], storms=storms, failed_parts=failed_parts)
    return list(told.news(SimpleNamespace(snapshot=snapshot)))


@pytest.mark.parametrize(
    ("later", "news"),
    [
        (phase(1, 3), []),
        (phase(1, 9), []),  # it came back
        (phase(1, 3, onset=ONSET + 2 * HOUR), []),  # a revision moved the onset
        (phase(-1, 9), ["negative"]),
        (phase(1, 99, onset=ONSET + 4 * DAY), ["positive"]),
    ],
)
def test_each_phase_is_told_once_in_an_episode(later, news):
    told = PhaseNews()
    assert len(tell(told, 3, phase(1, 3))) == 1
    assert [each.details["phase"] for each in tell(told, 100, later)] == news


def test_an_episode_that_closed_before_gecmon_watched_is_history():
    over, told = phase(-1, 9, closed=ONSET + 30 * HOUR), PhaseNews()
    assert tell(PhaseNews(), 40, over) == []
    tell(told, 20)
    assert len(tell(told, 40, over)) == 1


@pytest.mark.parametrize(("now", "words"), [(10, "GEC is 20% below"), (20, "11 h old"), (40, "more than a day old")])
def test_it_says_how_old_the_map_is(now, words):
    assert words in tell(PhaseNews(), now, phase(-1, 9))[0].summary


@pytest.mark.parametrize(
    ("storms_began", "map_at", "name"),
    [
        ([2, 96], 100, "storm of 2024-03-18 09:00"),
        ([2, 96], 90, "storm of 2024-03-14 11:00"),  # a daily map comes late
        ([-200, 2], 1, "storm of 2024-03-14 11:00"),
        ([-200], 1, "disturbance of 2024-03-14 09:00"),
    ],
)
def test_it_names_the_storm_of_its_map_and_not_the_episode(storms_began, map_at, name):
    storms = [SimpleNamespace(began=ONSET + at * HOUR, last_stormy=ONSET + (at + 5) * HOUR) for at in storms_began]
    (news,) = tell(PhaseNews(), 110, phase(-1, map_at), storms=storms)
    assert f"phase in the {name} UTC" in news.summary


def test_it_does_not_play_down_an_episode_whose_storms_could_not_be_worked_out():
    (news,) = tell(PhaseNews(), 10, phase(-1, 9), failed_parts={"storms": "out of memory"})
    assert "phase in the episode of 2024-03-14 09:00 UTC" in news.summary


def test_a_storm_reaches_only_the_hooks_that_ask_and_a_restart_repeats_nothing(rig, receiver):
    hooks = [
        {"type": "webhook", "url": f"{receiver.url}/phases", "events": ["phase"], "min_level": 5},
        {"type": "webhook", "url": f"{receiver.url}/plain"},
    ]
    rig = rig(products=["upc-rt"], hooks=hooks)
    for now in (*range(ONSET - 4 * DAY + 14 * HOUR, ONSET, DAY), *range(ONSET, ONSET + 2 * DAY, 7 * HOUR)):
        rig.step(now)
    rig.restart()
    rig.step()
    messages = receiver.messages("/phases")
    assert [(each["phase"]["phase"], each["phase"]["product"], each["onset"]) for each in messages] == [
        (word, "upc-rt", format_time(ONSET)) for word in ("positive", "negative")
    ]
    assert "phase" not in {each["event"] for each in receiver.messages("/plain")}
