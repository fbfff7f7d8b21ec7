"""Everything that is known at one time. None means unknown or stale, and is never shown as 0."""

from dataclasses import dataclass, field
from typing import Literal

from gecmon.science.episodes import Episode

Mode = Literal["live", "demo", "replay"]
HORIZONS = (0, 3, 6, 12, 24)


@dataclass(frozen=True)
class Reading:
    """The newest value of a quantity. Its time and source stay when it goes stale."""

    value: float | None = None
    time: int | None = None
    source: str | None = None


@dataclass(frozen=True)
class Forecast:
    horizon: int  # hours; 0 is the nowcast
    time: int
    estimate: float
    low: float
    high: float
    storm_weight: float
    error: float | None  # recent RMS of estimate / observed - 1 for this product, map age and horizon
    persistence_error: float | None


@dataclass(frozen=True)
class Region:
    observed: float | None
    quiet: float | None
    ratio: float | None


@dataclass(frozen=True)
class Peak:
    tec: float
    latitude: float
    longitude: float


@dataclass(frozen=True)
class ProductState:
    """The values are those at `epoch`, the newest map's, but for `modeled_now` and the forecasts."""

    name: str
    state: Literal["no_maps", "stale", "warming_up", "ready"]
    epoch: int | None = None
    quiet_days: int = 0
    implausible_maps: int = 0
    coverage: float | None = None
    observed: float | None = None
    quiet: float | None = None
    ratio: float | None = None
    modeled: float | None = None
    modeled_ratio: float | None = None
    modeled_now: float | None = None
    components: dict[str, float] = field(default_factory=dict)
    held: dict[str, bool] = field(default_factory=dict)  # at the epoch or at the clock
    regions: dict[str, Region] = field(default_factory=dict)
    peak: Peak | None = None
    phase: int | None = None
    forecasts: tuple[Forecast, ...] = ()


@dataclass(frozen=True)
class Snapshot:
    time: int
    mode: Mode
    level: int | None
    level_since: int | None
    earlier_level: int | None  # the highest in the hours of `escalation_hours` before the newest
    warning: bool | None
    storm_chances: dict[int, float]  # by Dst threshold, within 12 h
    episodes: tuple[Episode, ...]
    peak_levels: tuple[int | None, ...]  # of each episode
    readings: dict[str, Reading]
    forecast_lacks: tuple[str, ...]  # the indices that the forecast has to do without
    products: tuple[ProductState, ...]

    @property
    def episode(self) -> Episode | None:
        return self.episodes[-1] if self.episodes else None

    @property
    def storm_active(self) -> bool | None:
        return None if self.level is None else self.level > 0

    @property
    def default_product(self) -> ProductState | None:
        """The freshest with a quiet reference, else the freshest."""
        return max(self.products, key=lambda each: (each.state == "ready", each.epoch or 0), default=None)
