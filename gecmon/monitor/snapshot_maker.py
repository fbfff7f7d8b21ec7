"""Puts a snapshot together from its parts."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from gecmon.arrays import Floats, highest, optional
from gecmon.config.feeds import map_feeds, map_stale_after
from gecmon.monitor.blindness import newest_with_field, sight_of_hours, sight_of_wind
from gecmon.monitor.index_forecast.watch import IndexForecastWatch
from gecmon.monitor.indices import Indices
from gecmon.monitor.parts import Parts
from gecmon.monitor.products.forecasts import SKILL_HOURS
from gecmon.monitor.products.series import ProductSeries, Unread
from gecmon.monitor.products.state import ProductState
from gecmon.monitor.products.watch import ProductWatch
from gecmon.monitor.readings import Reading, is_fresh, newest_reading
from gecmon.monitor.snapshot import Snapshot
from gecmon.monitor.steps import RunningSteps, Steps
from gecmon.monitor.storms.alerts import Alerts
from gecmon.monitor.storms.facts import with_easing_checked
from gecmon.monitor.storms.history import IN_VIEW, StormHistory
from gecmon.monitor.storms.state import StormState
from gecmon.monitor.sun.state import SunState, sun_state
from gecmon.monitor.wind.state import MinuteState, ShockState
from gecmon.quantities import BZ, DST, READINGS, B, Quantity
from gecmon.science.paper.dst_tau import RunningDstTau
from gecmon.science.storms.episodes import Episode
from gecmon.science.wind.minutes import Minutes
from gecmon.science.wind.shocks import Shock
from gecmon.science.wind.warning import RunningChances
from gecmon.store import Store
from gecmon.times import DAY, HOUR

if TYPE_CHECKING:
    from gecmon.monitor.monitor import Monitor

_MINUTES_IN_VIEW = 11 * DAY  # all that the daemon keeps; imported ones may go back years
_MINUTES_FOR_FORECAST = 4 * HOUR
_SPAN_FOR_SKILL = SKILL_HOURS * HOUR


class SnapshotMaker:
    """For one thread only: it keeps Dst(tau), the chances and the forecasts from call to call."""

    def __init__(self, monitor: "Monitor") -> None:
        config = monitor.config
        self._monitor = monitor
        self._chances = RunningChances(monitor.models.warning)
        self._index_forecast = IndexForecastWatch(monitor.models)
        self._dst_tau = RunningDstTau(config.method.dst_bridge_hours)
        self._steps = RunningSteps()
        self._map_checksums: dict[str, tuple[object, int]] = {}  # by product, each with its stamp
        self._failed_parts: dict[str, str] = {}
        realtime = {name for name, feed in map_feeds(config).items() if feed.realtime}
        self._watches = {
            name: ProductWatch(name, monitor.store, monitor.models, map_stale_after(config, name), name in realtime)
            for name in config.maps.products
        }

    def make(self, now: int) -> Snapshot:
        """A part that fails is unknown, and the others go on: nothing may keep a shock or an onset from being told."""
        monitor = self._monitor
        parts, method = Parts(self._failed_parts), monitor.config.method
        indices = self._readable_indices(now, parts)
        hourly = self._chances.probabilities(indices.wind, indices.dst)
        alerts = self._readable_alerts(indices, hourly, parts)
        readings = {
            name: parts.attempt(quantity.label, partial(newest_reading, monitor.store, quantity, indices), Reading())
            for name, quantity in READINGS.items()
        }
        minutes = parts.attempt("minutes", partial(self._latest_minutes, now), None)
        shocks = parts.attempt("shocks", partial(monitor.wind.shocks, now - _MINUTES_IN_VIEW, now), ())
        sights = {
            "wind": sight_of_wind(readings[BZ.name], newest_with_field(minutes), now, method),
            "dst": sight_of_hours(readings[DST.name], now),
        }
        series: dict[str, ProductSeries] = {}
        products = tuple(self._product_state(name, indices, alerts.episodes, series, parts) for name in self._watches)
        sites = parts.attempt("sites", partial(monitor.sites.states, series), ())

        level = alerts.level_now()
        judged = np.flatnonzero(np.isfinite(alerts.warning))
        wind_is_fresh = len(judged) > 0 and is_fresh(B, int(indices.times[judged[-1]]), now, method)
        earlier = optional(highest(alerts.levels[-1 - method.escalation_hours : -1]))
        chances = {limit: round(float(each[judged[-1]]), 4) for limit, each in alerts.chances.items() if wind_is_fresh}
        on_its_way = minutes.between(now - _MINUTES_FOR_FORECAST, now + 1) if minutes else None
        index_forecast = parts.attempt(
            "forecast of Dst and Kp", partial(self._index_forecast.forecast, indices, on_its_way, chances, hourly), None
        )
        self._failed_parts = parts.failed
        snapshot = Snapshot(
            time=now,
            mode=monitor.mode,
            level=level,
            level_since=None if level is None else alerts.level_since(level),
            level_first_hour=None if level is None else alerts.level_first_hour(level),
            earlier_level=None if earlier is None else int(earlier),
            warning=bool(alerts.warning[judged[-1]]) if wind_is_fresh else None,
            storm_probability=chances,
            index_forecast=index_forecast,
            chances_until=alerts.chances_until,
            storms=parts.attempt("storms", partial(self._recent_storms, indices, alerts, shocks, hourly), ()),
            storm_limit=method.moderate_dst_nt,
            episodes=tuple(alerts.episodes),
            peak_levels=tuple(map(alerts.peak_level, alerts.episodes)),
            readings=readings,
            minute=MinuteState.newest(minutes, now - method.stale_after(B.name)) if minutes else None,
            shocks=tuple(map(ShockState.of, shocks)),
            forecast_lacks=indices.stale_drivers,
            products=products,
            sites=sites,
            sun=parts.attempt("sun", partial(sun_state, monitor.store, monitor.models, readings, now), SunState()),
            blind=tuple(name for name, sight in sights.items() if sight.blind),
            last_seen={name: sight.last_seen for name, sight in sights.items()},
            failed_parts=parts.failed,
        )
        return parts.attempt("easing", partial(with_easing_checked, snapshot), snapshot)

    def prepare(self, now: int, until: int) -> None:
        """Judge the coming hours of a replay in one go, which is many times faster.

        No snapshot sees ahead by this: it takes an hour's result only if its own inputs up to that hour are the same.
        """
        indices = self._monitor.indices(now - _SPAN_FOR_SKILL, until)
        self._chances.probabilities(indices.wind, indices.dst)
        self._index_forecast.issued.of_model(indices, np.arange(indices.hour(now) - 1, indices.hour(until)), now)

    def _readable_indices(self, now: int, parts: Parts) -> Indices:
        def steps_of(store: Store, quantity: Quantity, start: int, end: int) -> Steps:
            steps = parts.attempt(quantity.label, partial(self._steps.read, store, quantity, start, end), None)
            return steps or Steps.of((), quantity.step, start, end)

        return self._monitor.indices(now - _SPAN_FOR_SKILL, now, self._dst_tau, steps_of)

    def _readable_alerts(self, indices: Indices, hourly: dict[int, Floats], parts: Parts) -> Alerts:
        """Without the minutes, the hours still give onsets, warnings and levels."""
        model, minutes_from = self._monitor.models.warning, indices.now - _MINUTES_IN_VIEW
        early = parts.attempt(
            "early warning", partial(self._monitor.wind.early_warnings, minutes_from, indices, model), ()
        )
        return Alerts(indices, hourly, early)

    def _recent_storms(
        self, indices: Indices, alerts: Alerts, shocks: Sequence[Shock], hourly: dict[int, Floats]
    ) -> tuple[StormState, ...]:
        forecasts, since = partial(self._index_forecast.issued.history, indices, hourly), indices.now - IN_VIEW
        history = StormHistory(indices, alerts, shocks, self._monitor.models, since=since, forecasts=forecasts)
        return history.recent(indices.now)

    def _product_state(
        self, name: str, indices: Indices, episodes: list[Episode], read: dict[str, ProductSeries], parts: Parts
    ) -> ProductState:
        """Adds the product to `read` if its maps can be read and there are sites. Else its rows can be freed."""

        def state() -> ProductState:
            series = self._product(name, indices)
            if self._monitor.config.sites:
                read[name] = series
            return self._watches[name].state(series, episodes)

        return parts.attempt(f"product {name}", state, ProductState(name, "failed"))

    def _product(self, name: str, indices: Indices) -> ProductSeries:
        """Half a year of maps is read only when one of them has changed, or when a part asks for them."""
        monitor = self._monitor
        stamp, (earlier, checksum) = monitor.map_stamp(name, indices), self._map_checksums.get(name, (None, 0))
        if stamp == earlier:
            return ProductSeries(Unread(partial(monitor.map_rows, name, indices), checksum), indices)
        series = monitor.product(name, indices)
        self._map_checksums[name] = stamp, series.checksum
        return series

    def _latest_minutes(self, now: int) -> Minutes | None:
        """Those of the last hours. If they are stale, the last hour of them."""
        wind, method = self._monitor.wind, self._monitor.config.method
        newest = wind.newest_time(now)
        if newest is None:
            return None
        reach = max(_MINUTES_FOR_FORECAST, method.stale_after(B.name))
        return wind.minutes(min(now - reach, newest - HOUR), now + 1)
