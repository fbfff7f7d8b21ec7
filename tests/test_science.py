import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gecmon
from gecmon.errors import FitError
from gecmon.science.dst_tau import RunningDstTau
from gecmon.science.episodes import Episode, active_hours, find_episodes
from gecmon.science.flux import observed_flux, screen_bursts
from gecmon.science.levels import Evidence
from gecmon.science.method import DEFAULT_METHOD as METHOD
from gecmon.science.phase import phase_at
from gecmon.science.quiet import QuietReference, plausible
from gecmon.science.solar_wind import hourly_means
from gecmon.science.storm_model import fit_storm_model, terms
from gecmon.times import DAY, HOUR, MINUTE, from_date

NAN = np.nan
IGS = np.linspace(87.5, -87.5, 71), np.linspace(-180, 180, 73)


@pytest.mark.parametrize(
    "grid",
    [
        IGS,
        (np.linspace(-90, 90, 91), np.linspace(0, 358, 180)),
        (np.linspace(-88.75, 88.75, 72), np.linspace(-177.5, 177.5, 72)),
    ],
)
def test_uniform_tec_gives_the_same_gec_on_any_global_grid(grid):
    content = gecmon.global_electron_content(np.full((1, *map(len, grid)), 10.0), *grid)
    assert content.gec[0] == pytest.approx(0.576124, abs=1e-6)
    assert content.bands[0] / content.gec[0] == pytest.approx(
        [0.066987, 0.183013, 0.25, 0.25, 0.183013, 0.066987], abs=1e-6
    )


def test_missing_cells_are_scaled_for_until_too_many_are_missing():
    tec = np.full((2, 71, 73), 10.0)
    tec[0, :8], tec[1, :20] = NAN, NAN
    tec[0, 40, 72] = 500  # the date line's second copy
    tec[0, 30, 6] = 10.001
    content = gecmon.global_electron_content(tec, *IGS)
    assert content.gec == pytest.approx([0.576124, NAN], abs=1e-6, nan_ok=True)
    assert content.coverage[0] == pytest.approx((1 + np.sin(np.radians(68.75))) / 2)
    assert (content.peak_latitude[0], content.peak_longitude[0]) == (12.5, -150)


def direct_dst_tau(dst):
    """The definition, written out."""
    known = [hour for hour, value in enumerate(dst) if not np.isnan(value)]

    def term(hour):
        before, after = [h for h in known if h <= hour], [h for h in known if h >= hour]
        if not before or not after or after[0] - before[-1] > 4:
            return NAN
        return np.interp(hour, known, dst[known])

    filled = [term(hour) for hour in range(len(dst))]
    return [
        0.05 * sum(0.95**k * filled[t - k] for k in range(25)) if t >= 24 and t in known else NAN
        for t in range(len(dst))
    ]


ARRIVALS = st.tuples(st.integers(0, 99), st.integers(1, 45), st.integers(-400, 60) | st.just(NAN), st.integers(0, 12))


@given(st.lists(ARRIVALS, max_size=12))
def test_incremental_dst_tau_equals_the_direct_sum_in_any_order(arrivals):
    dst, running = np.full(100, NAN), RunningDstTau()
    for first, count, value, window_start in arrivals:
        dst[first : first + count] = value + np.arange(len(dst[first : first + count]))
        window = dst[window_start : 100 - window_start // 2]
        np.testing.assert_allclose(running.update(window_start, window), direct_dst_tau(window), atol=1e-9)
    np.testing.assert_allclose(gecmon.dst_tau(dst), direct_dst_tau(dst), atol=1e-9)


def test_a_new_hour_costs_the_same_however_long_the_history():
    costs = []
    for hours in (100, 10_000):
        running, dst = RunningDstTau(), np.full(hours, -20.0)
        running.update(0, dst)
        before = running.steps_taken
        assert running.update(0, np.append(dst, -20))[-1] == pytest.approx(-20 * (1 - 0.95**25))
        costs.append(running.steps_taken - before)
    assert costs == [1, 1]


@pytest.mark.parametrize(
    ("b", "bz", "expected"),
    [
        ([5, 9, 5, 5], [0, 0, -2, 0], [(1, 2, 3)]),
        ([9.2, 13, 13], [-5, -5, -5], []),  # a rise of exactly 3.8, and exactly 13
        ([14, 14, 14], [-1, -1.1, -1], [(0, 1, None)]),
        ([14, *[5] * 7], [*[0] * 6, -2, -2], [(0, 6, None)]),
        ([14, *[5] * 7], [*[0] * 7, -2], []),
        ([14, 14, 5, 5], [-2, 0, -2, -2], [(0, 0, 1)]),  # triggers count only after the previous end
        ([5, NAN, 10], [-2, NAN, -2], []),
        ([14, *[NAN] * 5, 5, 5], [-2, *[NAN] * 5, -2, 0], [(0, 0, 7)]),
        ([14, *[NAN] * 6, 5], [-2, *[NAN] * 6, -2], [(0, 0, 6)]),
    ],
)
def test_the_onset_rules(b, bz, expected):
    events = gecmon.find_imf_events(0, b, bz)
    assert [(e.onset // HOUR, e.confirmed // HOUR, e.end and e.end // HOUR) for e in events] == expected


def judge(bz, dst, warned=()):
    """Levels and episodes of hours in which any southward field is an IMF event."""
    bz, dst = np.array(bz, float), np.array(dst, float)
    warning = np.where(np.isnan(bz), NAN, np.isin(np.arange(len(bz)), warned))
    events = gecmon.find_imf_events(0, np.where(bz < -1, 15, 5), bz)
    active = active_hours(0, bz, dst, warning, events, METHOD)
    episodes = find_episodes(0, active, bz, dst, events, METHOD)
    hours = np.arange(len(bz))
    levels = Evidence(0, bz, dst, warning, active, episodes).levels(hours, (hours + 1) * HOUR, METHOD)
    return [None if np.isnan(level) else level for level in levels], episodes


def test_levels_follow_their_thresholds_and_an_episode_closes_after_a_calm_day():
    levels, episodes = judge([0, -5, -5, *[0] * 30], [0, 0, -49, -50, -100, -200, -201, *[0] * 26], warned=[2])
    assert levels == [0, 1, 2, 3, 4, 4, 5, *[1] * 23, 0, 0, 0]
    assert episodes == [Episode(onset=HOUR, opened=HOUR, active_until=7 * HOUR, closed=31 * HOUR)]


def test_stale_inputs_are_unknown_and_never_quiet():
    assert judge([0, NAN, NAN], [0, 0, 0])[0] == [0, 0, None]
    assert judge([0] * 5, [0, *[NAN] * 4])[0] == [0, 0, 0, 0, None]


def test_an_episode_keeps_its_level_through_twelve_hours_and_missing_data_never_closes_it():
    levels, (episode,) = judge([0, *[NAN] * 60], [-120, *[NAN] * 60])
    assert levels == [4] * 13 + [None] * 48
    assert episode.closed is None


def test_without_dst_a_later_onset_is_still_a_new_episode():
    levels, episodes = judge([-5, *[0] * 40, -5], [NAN] * 42)
    assert levels == [1] * 24 + [None] * 17 + [1]
    assert [episode.onset for episode in episodes] == [0, 41 * HOUR]


def test_an_hour_is_judged_once_arrivals_pass_its_end_and_has_twenty_minutes():
    times = np.arange(70) * MINUTE
    arrivals, values = times + 55.0 * MINUTE, np.full(70, 6.0)
    assert not len(hourly_means(times[:65], arrivals[:65], values[:65], "b", 20).times)
    values[30], arrivals[40] = 250, arrivals[40] + 2 * HOUR  # a wild field, and a wild time
    hours = hourly_means(times, arrivals, values, "b", 20)
    assert [each.tolist() for each in hours] == [[HOUR], [65 * MINUTE], [6]]


def test_flux_is_converted_and_screened_until_a_rise_lasts():
    assert observed_flux(np.array([from_date(2000)]), np.array([125.6]))[0] == 129.9
    at_first, settled = screen_bursts(np.array([*[100.0] * 7, 400, 105, 200, 210]), METHOD)
    assert at_first[7:].tolist() == [100, 105, 100, 100]
    assert settled[7:].tolist() == [100, 105, 200, 100]


def test_the_reference_is_the_six_latest_quiet_days_before_that_have_maps():
    kp = np.full((60, 8), 8 / 3)
    kp[3, 7], kp[5, 0] = 3, NAN
    times = np.array([day * DAY + hour * HOUR for day in range(12) if day != 7 for hour in range(24)])
    values = 1.0 + times // DAY + 5 * (times % DAY == 12 * HOUR)
    reference = QuietReference(0, kp, times, values, METHOD)
    at = np.array([8 * DAY, 9 * DAY + 9 * HOUR, 9 * DAY + 10 * HOUR, 10 * DAY, 49 * DAY, 50 * DAY])
    mean = np.mean([1, 2, 3, 5, 7, 9])
    expected = [NAN, mean, mean + 1, np.mean([2, 3, 5, 7, 9, 10]), np.mean([5, 7, 9, 10, 11, 12]), NAN]
    assert reference.at(at) == pytest.approx(expected, nan_ok=True)
    assert reference.days_found(8 * DAY) == 5


def test_implausible_maps_are_told_from_storms():
    gec = np.array([1, 1, 1, 0.5, 1, 0, 1, 10, 1, 3, 1.6])
    assert np.flatnonzero(~plausible(np.arange(11) * DAY, gec, METHOD)).tolist() == [5, 7, 9]


def test_the_phase_is_relative_to_the_day_before_the_onset_and_only_in_an_episode():
    times, ratios = np.arange(6) * DAY // 2, np.array([1.2, 1.2, 1.3, 1.4, 1.0, 0.5])
    episodes = [Episode(DAY, DAY, DAY + HOUR, int(times[5]))]
    assert [phase_at(time, episodes, times, ratios, METHOD) for time in times] == [None, None, 0, 1, -1, None]


def made_up_points(storms):
    random = np.random.default_rng(1)
    storm = np.repeat(np.arange(storms), 36)
    return (
        storm,
        random.uniform(0, 9, len(storm)),
        random.uniform(-150, 0, len(storm)),
        random.uniform(70, 250, storms)[storm],
    )


def test_the_fit_recovers_coefficients_and_holds_its_inputs_to_range():
    storm, *inputs = made_up_points(20)
    truth = np.array([1, 0.02, 0.001, 0.002, -1e-5, 1e-4, -1e-5, 1e-6, -1e-6, 1e-8, 1e-7])
    model, _ = fit_storm_model(storm, *inputs, terms(*inputs) @ truth)
    assert model.coefficients == pytest.approx(truth)
    result = model.evaluate(np.array([5.0] * 3), np.array([-50, inputs[1].min(), -900]), np.array([150.0] * 3))
    assert result.ratio[1] == result.ratio[2]
    assert result.held["dst_tau"].tolist() == [False, False, True]
    parts = {name: values[0] for name, values in result.components.items()}
    assert parts["geo"] + parts["sol"] == pytest.approx(result.ratio[0] - 1)
    assert parts["kp"] + parts["dst"] + parts["kp_dst"] == pytest.approx(result.ratio[0] - 1)


def test_standard_errors_count_storms_not_points():
    storm, *inputs = made_up_points(100)
    offsets = np.random.default_rng(2).normal(0, 0.1, 100)
    _, errors = fit_storm_model(storm, *inputs, 1 + offsets[storm])
    assert errors[0] > 0.8 * 0.1 / np.sqrt(100)


def test_a_fit_that_the_data_cannot_determine_is_refused():
    storm, kp, dst, flux = made_up_points(10)
    with pytest.raises(FitError, match="vary too little"):
        fit_storm_model(storm, kp, dst, flux * 0 + 120, kp)
    with pytest.raises(FitError, match="2 storms"):
        fit_storm_model(storm % 2, kp, dst, flux, kp)
