"""The words for an episode's onset, escalation and end. Once there is a storm, they name it and not the episode."""

from gecmon.monitor.snapshot import Snapshot
from gecmon.notify.spoken import spoken
from gecmon.notify.storm_words import (
    Words,
    depth_in_words,
    gec_sentence,
    level_in_words,
    storm_name,
    storm_words,
    storms_of_episode,
)
from gecmon.notify.words import listed
from gecmon.science.storms.levels import Level
from gecmon.times import DAY


def onset_words(onset: int, snapshot: Snapshot) -> Words:
    """A hook with a high `min_level` may first hear of an episode days after its onset, which is then no news."""
    if snapshot.time - onset >= DAY:
        return escalation_words(snapshot, again=False)
    depth = f": {depth_in_words(snapshot.storm, snapshot)}" if snapshot.storm else ""
    return storm_words(f"Storm onset at {spoken(onset)}, {level_in_words(snapshot)}{depth}.", snapshot)


def escalation_words(snapshot: Snapshot, *, again: bool) -> Words:
    """`again` if this storm was told at such a level before."""
    storm, level = snapshot.storm, level_in_words(snapshot)
    if storm and (snapshot.level or 0) >= Level.MODERATE:
        verb = "is back at" if again else "has risen to" if storm.dst_min_nt == snapshot.dst else "is at"
        return storm_words(f"The {storm_name(storm)} {verb} {level}: {depth_in_words(storm, snapshot)}.", snapshot)
    return storm_words(f"The alert has risen to {level}.", snapshot)


def end_words(onset: int, ended_at: int, snapshot: Snapshot) -> Words:
    storms = storms_of_episode(snapshot, onset, ended_at)
    if snapshot.episode and snapshot.episode.closed is None and snapshot.episode.opened >= ended_at:
        summary = f"The episode of {spoken(onset)} is closed, as a new one has begun. This is no all-clear."
        return Words("An earlier episode is closed", summary, ())

    if storms:
        names = listed([spoken(each.began) for each in storms], most=4)
        several = len(storms) > 1
        title = "The storms have ended" if several else "The storm has ended"
        ending = f"The storms of {names} have ended." if several else f"The storm of {names} has ended."
        ending += f" The lowest Dst was {min(each.dst_min_nt for each in storms):.0f} nT."
    else:
        title = "The disturbance has ended"
        verdict = "" if "storms" in snapshot.failed_parts else ", and Dst showed no storm"
        ending = f"The disturbance of {spoken(onset)} has ended{verdict}."
    situation = snapshot.situation
    lines = (situation.blind, situation.shock, situation.chances, situation.watch, gec_sentence(snapshot))
    return Words(title, ending, tuple(filter(None, lines)))
