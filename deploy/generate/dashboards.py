"""The two dashboards."""

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.models.common import BigValueTextMode

from deploy.generate.panels import SOURCE, Words, board, graph, label_variable, scoped, value
from gecmon.science.levels import EXTREME_DST_NT, INTENSE_DST_NT, Level
from gecmon.science.method import DEFAULT_METHOD
from gecmon.science.onsets import SOUTHWARD_BZ_NT, TRIGGER_B_NT
from gecmon.science.quiet import QUIET_KP

_COLOURS = ("green", "yellow", "orange", "dark-orange", "red", "dark-purple")
_LEVELS = {level.value: (level.word.title(), colour) for level, colour in zip(Level, _COLOURS, strict=True)}
_PHASES = {-1: ("Negative", "blue"), 0: ("Neither", "gray"), 1: ("Positive", "orange")}
_FINE = {0: ("Failing", "red"), 1: ("OK", "green")}
_AT_EPOCH = "As of the newest map, which can be days old. gecmon's status page plots maps at their true times."
_PRODUCT = 'product="$product"'


def _of(name: str, more: str = "") -> str:
    return f"gecmon_{name}{{{_PRODUCT}{more}}}"


def _age(timestamp: str) -> str:
    """By the daemon's clock, which in a replay is not Prometheus's."""
    return f"gecmon_clock_timestamp_seconds - on (job, instance) group_right () {timestamp}"


def storm_watch() -> dashboard.Dashboard:
    onsets = (
        dashboard.AnnotationQuery()
        .name("Onsets")
        .datasource(SOURCE)
        .enable(True)
        .icon_color("red")
        .expr(scoped("gecmon_storm_onset_timestamp_seconds * 1000"))
        .use_value_for_time(True)
        .title_format("Storm onset")
        .step("5m")
    )
    chances = {"Dst <= {{threshold_nt}} nT": "gecmon_storm_probability"}
    panels = (
        value("Level", {"Level": "gecmon_alert_level"}, 6, words=_LEVELS, about="Unknown while inputs are stale."),
        value("Chance within 12 h", chances, 6, unit="percentunit"),
        value("Age of the newest map", {"Age": _age(_of("gec_epoch_timestamp_seconds"))}, 3, unit="dtdurations"),
        value("Phase", {"Phase": _of("ionospheric_phase")}, 3, words=_PHASES, about="Only in an episode.").no_value(
            "None"
        ),
        value("Latest onset", {"Onset": "gecmon_storm_onset_timestamp_seconds * 1000"}, 3, unit="dateTimeAsIso"),
        value("Mode", {"{{mode}}": "gecmon_build_info"}, 3, about="demo is made-up data.").text_mode(
            BigValueTextMode.NAME
        ),
        graph(
            "GEC at the newest map, GECU",
            {"Observed": _of("gec_observed_gecu"), "Modelled": _of("gec_modeled_gecu"), "Quiet": _of("gec_quiet_gecu")},
            steps=True,
            about=_AT_EPOCH,
        ),
        graph(
            "GEC now, GECU",
            {
                "Nowcast": _of("gec_nowcast_gecu"),
                "90% band, low": _of("gec_nowcast_low_gecu"),
                "90% band, high": _of("gec_nowcast_high_gecu"),
                "Storm model": _of("gec_modeled_now_gecu"),
            },
        ),
        graph(
            "Interplanetary magnetic field, nT",
            {"B": "gecmon_imf_magnitude_nanoteslas", "Bz": "gecmon_imf_bz_nanoteslas"},
            lines=(TRIGGER_B_NT, SOUTHWARD_BZ_NT),
            steps=True,
            about="An onset takes B above the upper line, or rising fast, then Bz below the lower.",
        ),
        graph(
            "Dst, nT",
            {"Dst": "gecmon_dst_nanoteslas", "Dst(tau)": "gecmon_dst_tau_nanoteslas"},
            lines=(DEFAULT_METHOD.moderate_dst_nt, INTENSE_DST_NT, EXTREME_DST_NT),
            steps=True,
        ),
        graph("Level", {"Level": "gecmon_alert_level"}, 8, steps=True).min(0).max(5).decimals(0),
        graph("Kp", {"Kp": "gecmon_kp_index"}, 8, lines=(QUIET_KP,), steps=True).min(0).max(9),
        graph(
            "Chance of a storm within 12 h", chances, 8, unit="percentunit", lines=(DEFAULT_METHOD.warning_probability,)
        ),
        graph(
            "Ratio to the quiet reference",
            {"Observed": _of("gec_ratio"), "Modelled": _of("gec_modeled_ratio")},
            8,
            lines=(1,),
            steps=True,
            about=_AT_EPOCH,
        ),
        graph("Ratio by region", {"{{region}}": _of("gec_region_ratio")}, 8, lines=(1,), steps=True, about=_AT_EPOCH),
        graph("The model's parts, GECU", {"{{component}}": _of("gec_model_component_gecu")}, 8, steps=True),
        graph("Forecast as issued, GECU", {"{{horizon}} ahead": _of("gec_forecast_gecu")}),
        graph(
            "Error over the last 30 days",
            {
                "Nowcast": _of("gec_forecast_error_ratio", ',horizon="0h"'),
                "24 h ahead": _of("gec_forecast_error_ratio", ',horizon="24h"'),
                "Persistence, now": _of("gec_persistence_error_ratio", ',horizon="0h"'),
                "Persistence, 24 h ahead": _of("gec_persistence_error_ratio", ',horizon="24h"'),
            },
            unit="percentunit",
        ),
        value(
            "Peak TEC",
            {
                "TECU": _of("tec_peak_tecu"),
                "Latitude": _of("tec_peak_latitude_degrees"),
                "Longitude": _of("tec_peak_longitude_degrees"),
            },
            8,
        ),
        value("Model held to its fitted range", {"{{input}}": _of("gec_model_held")}, 8, words=_flag("Held")),
        value("Forecast inputs", {"{{input}}": "gecmon_forecast_input_missing"}, 8, words=_flag("Missing")),
    )
    built = board("Storm watch", "storm-watch", "now-3d").annotation(onsets)
    built.with_variable(label_variable("product", "gecmon_gec_epoch_timestamp_seconds"))
    for panel in panels:
        built.with_panel(panel)
    return built


def service_health() -> dashboard.Dashboard:
    panels = (
        value("Daemon", {"Up": 'up{job="$job",instance="$instance"}'}, 4, words=_FINE),
        value("Version", {"{{version}}": "gecmon_build_info"}, 4).text_mode(BigValueTextMode.NAME),
        value("Last reload", {"Reload": "gecmon_config_last_reload_successful"}, 4, words=_FINE),
        value("Store writes", {"Writable": "gecmon_store_writable"}, 4, words=_FINE),
        value("Damaged files", {"Files": "gecmon_store_damaged_files"}, 4),
        value("Store size", {"Size": "gecmon_store_size_bytes"}, 4, unit="bytes"),
        value("Feeds", {"{{feed}}": "gecmon_feed_up"}, 24, words=_FINE, about="Fallbacks on standby are not shown."),
        value("Sources in use", {"{{quantity}}: {{source}}": "gecmon_source_info"}, 12).text_mode(
            BigValueTextMode.NAME
        ),
        value("States", {"{{state}}": "count by (state) (gecmon_feed_state)"}, 12),
        graph("Age of each feed's data", {"{{feed}}": _age("gecmon_feed_data_timestamp_seconds")}, unit="s"),
        graph("Time since a fetch worked", {"{{feed}}": _age("gecmon_feed_last_success_timestamp_seconds")}, unit="s"),
        graph("Failed fetches an hour", {"{{feed}}": "increase(gecmon_feed_failures_total[1h])"}, 8),
        graph("Requests an hour", {"{{feed}}": "increase(gecmon_feed_requests_total[1h])"}, 8),
        graph("Downloaded an hour", {"{{feed}}": "increase(gecmon_feed_received_bytes_total[1h])"}, 8, unit="bytes"),
        graph("Hook messages waiting", {"{{hook}}": "gecmon_hook_pending_messages"}, steps=True).no_value("No hooks"),
        graph(
            "Hook attempts an hour",
            {
                "{{hook}} delivered": "increase(gecmon_hook_deliveries_total[1h])",
                "{{hook}} failed": "increase(gecmon_hook_failures_total[1h])",
            },
        ).no_value("No hooks"),
        graph("Poll duration", {"{{feed}}": "gecmon_feed_poll_duration_seconds"}, 8, unit="s"),
        graph("Memory", {"Resident": "process_resident_memory_bytes"}, 8, unit="bytes"),
        graph("CPU", {"Share of a core": "rate(process_cpu_seconds_total[10m])"}, 8, unit="percentunit"),
    )
    built = board("Service health", "service-health", "now-24h")
    for panel in panels:
        built.with_panel(panel)
    return built


def _flag(raised: str) -> Words:
    return {0: ("OK", "green"), 1: (raised, "orange")}
