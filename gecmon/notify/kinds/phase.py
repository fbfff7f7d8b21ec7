"""The event `phase`: the ionosphere has entered a positive or a negative phase."""

from collections.abc import Iterator

from pydantic import BaseModel, Field

from gecmon.monitor.products.state import ProductState
from gecmon.monitor.snapshot import Snapshot
from gecmon.notify.delivery.message import Urgency
from gecmon.notify.kind import Kind, Moment
from gecmon.notify.news import News
from gecmon.notify.spoken import spoken, stamp
from gecmon.notify.storm_words import storm_name, storms_of_episode
from gecmon.notify.words import OLD_MAP, few_days_in_words
from gecmon.science.gec.phase import PHASE_WORDS, Phase
from gecmon.science.storms.episodes import Episode
from gecmon.shown import iso
from gecmon.times import DAY, HOUR, format_age

_ONSET_REVISION = 12 * HOUR  # two episodes' onsets are always further apart
_MEANINGS = {
    1: "On the whole, GNSS signals are delayed more than is normal. Single regions may differ.",
    -1: "On the whole, the highest usable HF frequencies are likely to be lower. Single regions may differ.",
}


class ToldPhase(BaseModel):
    onset: int  # of the episode that it was told for
    epoch: int  # of the map that showed it

    def covers(self, episode: Episode) -> bool:
        """A revision may move an onset or split an episode, and must not make old news new."""
        return episode.onset <= max(self.onset + _ONSET_REVISION, self.epoch)


class PhaseNews(Kind):
    """Each of the two phases is told once in an episode, by the first product that shows it."""

    urgency = Urgency.ROUTINE

    watching_since: int | None = None
    told: dict[str, ToldPhase] = Field(default_factory=dict)  # the latest of each phase

    def news(self, moment: Moment) -> Iterator[News]:
        snapshot = moment.snapshot
        self.watching_since = self.watching_since or snapshot.time
        found = [(phase, product) for product in snapshot.products for phase in product.recent_phases]
        for phase, product in sorted(found, key=lambda each: (not each[1].realtime, each[0].began)):
            word, episode = PHASE_WORDS[phase.sign], phase.episode
            # Daily maps that come after their episode has closed are still news, unless gecmon never saw it open.
            watched = episode.closed is None or episode.closed > self.watching_since
            if watched and not (word in self.told and self.told[word].covers(episode)):
                self.told[word] = ToldPhase(onset=episode.onset, epoch=phase.peak_epoch)
                yield _news(phase, product, _cause(phase, snapshot), snapshot.time)


def _cause(phase: Phase, snapshot: Snapshot) -> str:
    """The episode's latest storm at the time of the map, or its first if GEC moved before Dst did."""
    episode = phase.episode
    if "storms" in snapshot.failed_parts:  # it may well be a storm
        return f"episode of {spoken(episode.onset)}"
    if not (own := storms_of_episode(snapshot, episode.onset, episode.closed)):
        return f"disturbance of {spoken(episode.onset)}"
    begun = [each for each in own if each.began <= phase.peak_epoch]
    return storm_name(begun[-1] if begun else own[0])


def _news(phase: Phase, product: ProductState, cause: str, now: int) -> News:
    word, age, onset = PHASE_WORDS[phase.sign], now - phase.peak_epoch, phase.episode.onset
    size = f"{abs(phase.peak_ratio - 1):.0%} {'above' if phase.sign > 0 else 'below'} its baseline"
    summary = (
        f"{word.capitalize()} ionospheric phase in the {cause}: "
        f"GEC {'is' if age < OLD_MAP else 'was'} {size} in the {product.name} map of {spoken(phase.peak_epoch)}."
    )
    if age >= OLD_MAP:
        how_old = f"more than a day old ({format_age(age)})" if age > DAY else f"{format_age(age)} old"
        summary += f" That map is {how_old}, and does not show the present."
    if product.baseline_few_days:
        summary += f" Its {few_days_in_words(product.baseline_days)}."
    details = {
        "phase": word,
        "product": product.name,
        "began": iso(phase.began),
        "epoch": iso(phase.peak_epoch),
        "baseline_ratio": round(phase.peak_ratio, 6),
        "map_age_seconds": age,
    }
    return News(
        event="phase",
        identity=f"{stamp(onset)}-{word}",
        severity="info",
        title=f"{word.capitalize()} ionospheric phase",
        summary=summary,
        lines=(_MEANINGS[phase.sign],),
        details=details,
        onset=onset,
    )


KIND = PhaseNews
