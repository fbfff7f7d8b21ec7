"""Reads the store at a time."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gecmon.arrays import Floats, Ints, highest, optional
from gecmon.config.feeds import map_stale_after
from gecmon.config.schema import Config
from gecmon.monitor.alerts import Alerts
from gecmon.monitor.indices import Indices, stale_after
from gecmon.monitor.models import Models
from gecmon.monitor.outlook import SKILL_HOURS, outlook
from gecmon.monitor.product import ProductSeries
from gecmon.monitor.snapshot import Forecast, Mode, Peak, ProductState, Reading, Region, Snapshot
from gecmon.samples import DST, QUANTITIES, B, Quantity
from gecmon.science import forecast
from gecmon.science.dst_tau import RunningDstTau
from gecmon.science.gec import REGIONS
from gecmon.science.phase import phase_at
from gecmon.store import Store
from gecmon.store.schema import index_series, map_series
from gecmon.times import DAY

# When a product's maps of given epochs become known. Live, that is whenever they are in the store.
MapArrival = Callable[[str, Ints], Ints]
_IMPLAUSIBLE_SPAN = 7 * DAY


class Monitor:
    def __init__(self, store: Store, config: Config, mode: Mode = "live", map_arrival: MapArrival | None = None):
        self.store = store
        self.config = config
        self.mode: Mode = "demo" if store.made_up else mode
        self.models = Models(config.model)
        self._map_arrival = map_arrival
        self._dst_tau = RunningDstTau(config.method.dst_bridge_hours)
        self._outlooks: dict[str, tuple[bytes, tuple[Forecast, ...]]] = {}

    def indices(self, start: int, now: int, running: RunningDstTau | None = None) -> Indices:
        """From `start` on, with enough history before it for every reference, episode and forecast."""
        days = max(forecast.HISTORY_DAYS, self.config.method.quiet_lookback_days + 10)
        return Indices.read(self.store, min(start, now) - days * DAY, now, self.config.method, running)

    def span(self, start: int, end: int, now: int) -> Indices:
        """For looking back at [start, end). What follows a storm counts towards its size, so it reads on."""
        return self.indices(start, min(now, end + 3 * DAY))

    def alerts(self, indices: Indices) -> Alerts:
        return Alerts(indices, self.models.warning)

    def product(self, name: str, indices: Indices) -> ProductSeries:
        rows = self.store.read(map_series(name), indices.start, indices.now + 1)
        if self._map_arrival:
            rows = rows[self._map_arrival(name, rows["time"]) <= indices.now]
        return ProductSeries(rows, indices)

    def snapshot(self, now: int) -> Snapshot:
        """For one thread only: it keeps Dst(tau) and the forecasts from call to call."""
        indices = self.indices(now - SKILL_HOURS // 24 * DAY, now, self._dst_tau)
        alerts = self.alerts(indices)
        readings = {
            name: self._reading(quantity, getattr(indices, name), indices) for name, quantity in QUANTITIES.items()
        }
        readings["dst_tau"] = self._reading(DST, indices.dst_tau, indices)

        level = alerts.level_now()
        judged = np.flatnonzero(np.isfinite(alerts.warning))
        wind_is_fresh = len(judged) > 0 and self._is_fresh(B, int(indices.times[judged[-1]]), now)
        earlier = optional(highest(alerts.levels[-1 - self.config.method.escalation_hours : -1]))
        return Snapshot(
            time=now,
            mode=self.mode,
            level=level,
            level_since=None if level is None else alerts.level_since(level),
            earlier_level=None if earlier is None else int(earlier),
            warning=bool(alerts.warning[judged[-1]]) if wind_is_fresh else None,
            storm_chances={limit: float(each[judged[-1]]) for limit, each in alerts.chances.items() if wind_is_fresh},
            episodes=tuple(alerts.episodes),
            peak_levels=tuple(map(alerts.peak_level, alerts.episodes)),
            readings=readings,
            forecast_lacks=tuple(name for name, fresh in indices.drivers.fresh.items() if not fresh[indices.hour(now)]),
            products=tuple(
                self._product_state(name, indices, alerts) for name in dict.fromkeys(self.config.maps.products)
            ),
        )

    def _is_fresh(self, quantity: Quantity, label: int, now: int) -> bool:
        return now - label - quantity.step <= stale_after(quantity, self.config.method)

    def _reading(self, quantity: Quantity, hourly: Floats, indices: Indices) -> Reading:
        row = self.store.newest(index_series(quantity), indices.now)
        if row is None:
            return Reading()
        time = int(row["time"])
        known = np.flatnonzero(np.isfinite(hourly))
        label = int(indices.times[known[-1]]) // quantity.step * quantity.step if len(known) else None
        if label is None or not self._is_fresh(quantity, label, indices.now):
            return Reading(None, label or time, row["source"].decode())
        return Reading(float(hourly[known[-1]]), label, row["source"].decode())

    def _product_state(self, name: str, indices: Indices, alerts: Alerts) -> ProductState:
        now, series = indices.now, self.product(name, indices)
        flagged = int((series.implausible_times > now - _IMPLAUSIBLE_SPAN).sum())
        if not len(series.times):
            old = self.store.newest(map_series(name), indices.start)
            epoch = None if old is None else int(old["time"])
            return ProductState(name, "no_maps" if old is None else "stale", epoch, implausible_maps=flagged)

        epoch, newest = int(series.times[-1]), series.rows[-1]
        quiet_days = series.reference.days_found(epoch)
        state = ProductState(name, "stale", epoch, quiet_days, flagged, forecasts=self._outlook(name, series))
        if now - epoch > map_stale_after(self.config, name):
            return state

        at = series.compare(np.array([epoch, now]), self.models.storm)
        ratios = series.gec / series.reference.at(series.times)
        place = [float(newest[column]) for column in ("peak_tec", "peak_latitude", "peak_longitude")]
        return replace(
            state,
            state="ready" if np.isfinite(at.quiet[0]) else "warming_up",
            coverage=optional(newest["coverage"]),
            observed=optional(at.observed[0]),
            quiet=optional(at.quiet[0]),
            ratio=optional(at.ratio[0]),
            modeled=optional(at.model[0]),
            modeled_ratio=optional(at.model_ratio[0]),
            modeled_now=optional(at.model[1]),
            components={part: float(each[0]) for part, each in at.components.items() if np.isfinite(each[0])},
            held={what: bool(highest(each)) for what, each in at.held.items() if np.isfinite(each).any()},
            regions=_regions(series),
            peak=Peak(*place) if np.isfinite(place).all() else None,
            phase=phase_at(epoch, alerts.episodes, series.times, ratios, indices.method),
        )

    def _outlook(self, name: str, series: ProductSeries) -> tuple[Forecast, ...]:
        """The costliest part of a snapshot, so it is redone only when its hour or inputs change."""
        indices = series.indices
        hours = slice(indices.hour(indices.now) + 1)
        inputs = (series.times, series.gec, *(means[hours, 0] for means in indices.drivers.means.values()))
        key = hashlib.blake2b(b"".join(array.tobytes() for array in inputs)).digest()
        if name not in self._outlooks or self._outlooks[name][0] != key:
            self._outlooks[name] = key, outlook(series, self.models.forecast)
        return self._outlooks[name][1]


def _regions(series: ProductSeries) -> dict[str, Region]:
    regions = {}
    for name in REGIONS:
        content = series.region(name)
        if np.isfinite(content[-1]):
            (quiet,) = series.reference_for(content).at(series.times[-1:])
            ratio = content[-1] / quiet if quiet > 0 else np.nan
            regions[name] = Region(float(content[-1]), optional(quiet), optional(ratio))
    return regions
