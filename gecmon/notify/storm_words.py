"""What every message about a storm says: what is happening, what to expect, and what it means for the reader."""

from collections.abc import Callable
from typing import NamedTuple

from gecmon.logs import log
from gecmon.monitor.snapshot import Snapshot
from gecmon.monitor.storms.state import StormState
from gecmon.notify.news import Severity
from gecmon.notify.spoken import spoken
from gecmon.notify.words import gec_in_words, listed
from gecmon.science.storms.levels import Level, g_level, level_word
from gecmon.times import HOUR

# What NOAA's Space Weather Scales say of GNSS and HF radio at each G level. They list nothing for G1.
_EFFECTS = {
    2: "HF radio can fade at high latitudes",
    3: "GNSS and HF radio can fail now and then",
    4: "GNSS can be degraded for hours, and HF radio is unreliable",
    5: "GNSS can be degraded for days, and HF radio can be lost in many areas",
}
_EFFECTS_AHEAD_HOURS = 6
_SHOCK_MATTERS_FOR = HOUR  # after its arrival


class Words(NamedTuple):
    title: str
    summary: str
    lines: tuple[str, ...]


def storm_words(lead: str, snapshot: Snapshot) -> Words:
    """The news itself, and then the situation as the page has it. GEC comes last, after what people act on."""
    situation, dst = snapshot.situation, snapshot.dst
    title = situation.headline + (f": Dst {dst:z.0f} nT" if snapshot.storm and dst is not None else "")
    expected = (situation.course, situation.chances)
    sentences = (lead, situation.blind, *expected) if level_is_held(snapshot) else (lead, *expected, situation.blind)
    lines = (_spare(part, snapshot) for part in (_shock, _effects, _sites, _wind, _gec))
    return Words(title, " ".join(filter(None, sentences)), tuple(filter(None, lines)))


def storms_of_episode(snapshot: Snapshot, onset: int, closed: int | None) -> list[StormState]:
    since_onset = (each for each in snapshot.storms if each.last_stormy >= onset)
    return [each for each in since_onset if closed is None or each.began < closed]


def storm_name(storm: StormState) -> str:
    return f"storm of {spoken(storm.began)}"


def depth_in_words(storm: StormState, snapshot: Snapshot) -> str:
    lowest = f"{storm.dst_min_nt:.0f} nT at {spoken(storm.peak, snapshot.time)}"
    if snapshot.dst is None:
        return f"Dst had reached {lowest}"
    now = f"Dst is {snapshot.dst:z.0f} nT"
    return now if snapshot.dst <= storm.dst_min_nt else f"{now}, after a low of {lowest}"


def level_is_held(snapshot: Snapshot) -> bool:
    """Whether the input that sets the present level is missing, so that the level is only the last known."""
    if snapshot.level is None:
        return False
    if snapshot.level < Level.WARNING:
        return bool(snapshot.blind)
    return ("wind" if snapshot.level == Level.WARNING else "dst") in snapshot.blind


def level_in_words(snapshot: Snapshot) -> str:
    held = ", last known" if level_is_held(snapshot) else ""
    return f"level {snapshot.level} ({level_word(snapshot.level)}{held})"


def severity_of(level: int) -> Severity:
    return "critical" if level >= Level.INTENSE else "warning" if level >= Level.WARNING else "info"


def gec_sentence(snapshot: Snapshot) -> str | None:
    return _spare(_gec, snapshot)


def _spare(sentence: Callable[[Snapshot], str | None], snapshot: Snapshot) -> str | None:
    """A sentence that the message can do without must not keep it from being sent."""
    try:
        return sentence(snapshot)
    except Exception:
        log.exception("a sentence was left out of a message")
        return None


def _gec(snapshot: Snapshot) -> str | None:
    """A daily map from before the storm would only make it look harmless."""
    product, storm = snapshot.default_product, snapshot.storm
    began = storm.began if storm else snapshot.onset
    if product is None or not (product.realtime or (product.epoch or 0) > (began or 0)):
        return None
    words = gec_in_words(snapshot)
    return words and f"{words}."


def _shock(snapshot: Snapshot) -> str | None:
    """Hours later it would only push what the storm means for the reader off a lock screen."""
    shock = snapshot.shock
    return snapshot.situation.shock if shock and snapshot.time - shock.arrival <= _SHOCK_MATTERS_FOR else None


def _effects(snapshot: Snapshot) -> str | None:
    """By the higher of the last Kp and the forecast, since Kp is up to three hours old."""
    forecast = snapshot.index_forecast
    ahead = max((g_level(each.estimate) for each in forecast.kp[:_EFFECTS_AHEAD_HOURS]), default=0) if forecast else 0
    now = snapshot.g_level or 0
    if max(now, ahead) in _EFFECTS:
        tense = "is forecast to reach" if ahead > now else "is at"
        return f"Kp {tense} G{max(now, ahead)} on NOAA's scale, where {_EFFECTS[max(now, ahead)]}."
    if snapshot.g_level is None or any(site.alert for site in snapshot.sites):
        return None
    may_grow = " That can change within hours." if snapshot.situation.stage in ("coming", "growing") else ""
    return f"At the present Kp, NOAA's scale lists no trouble for GNSS or HF radio.{may_grow}"


def _sites(snapshot: Snapshot) -> str | None:
    """Only a real-time map shows the present."""
    realtime = {product.name for product in snapshot.products if product.realtime}
    names = [site.name for site in snapshot.sites if site.alert and site.leading and site.leading.name in realtime]
    return f"TEC is beyond its limits at {listed(names, most=3)}." if names else None


def _wind(snapshot: Snapshot) -> str | None:
    """Until there is a storm, the wind is all that the message rests on."""
    if snapshot.storm or "wind" in snapshot.blind:
        return None
    layouts = {"bz": "Bz {:z.1f} nT", "b": "B {:.1f} nT", "speed": "{:.0f} km/s"}
    values = {layout: snapshot.readings[name].value for name, layout in layouts.items()}
    known = [layout.format(value) for layout, value in values.items() if value is not None]
    return f"Solar wind in the last hour: {', '.join(known)}." if known else None
