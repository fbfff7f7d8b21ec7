"""The alert rules."""

from typing import Any

from gecmon.science.levels import EXTREME_DST_NT, INTENSE_DST_NT, Level
from gecmon.science.method import DEFAULT_METHOD

Rule = dict[str, Any]
_LOOK = "Open the Storm watch dashboard or gecmon's status page."
_CHECK_FEEDS = "Run `gecmon check-feeds`: it names the cause and the remedy."


def _rule(name: str, expr: str, severity: str, summary: str, runbook: str, wait: str = "", **labels: str) -> Rule:
    return {
        "alert": f"Gecmon{name}",
        "expr": expr,
        **({"for": wait} if wait else {}),
        "labels": {"severity": severity, **labels},
        "annotations": {"summary": summary, "runbook": runbook},
    }


def _across_daemons(metric: str, *labels: str, pick: str = "max") -> str:
    """Redundant daemons raise one alert, and a demo or replay is told apart by `mode`."""
    with_mode = f"{metric} * on (job, instance) group_left (mode) gecmon_build_info"
    return f"{pick} by ({', '.join(('mode', *labels))}) ({with_mode})"


def _storm(name: str, level: Level, summary: str, runbook: str) -> Rule:
    expr = f"{_across_daemons('gecmon_alert_level')} >= {level.value}"
    severity = "page" if level >= Level.WARNING else "chat"
    # Dst hovers about a threshold for hours, and a restart must not resolve a storm.
    return _rule(name, expr, severity, summary, runbook, level=str(level.value)) | {"keep_firing_for": "3h"}


def _storm_rules() -> list[Rule]:
    change = f"{DEFAULT_METHOD.phase_change:.0%}"
    return [
        _storm(
            "StormOnset",
            Level.ONSET,
            "A storm episode is open.",
            f"No action yet: nearly half of all onsets come to nothing. {_LOOK}",
        ),
        _storm(
            "StormWarning",
            Level.WARNING,
            "A geomagnetic storm is expected or under way.",
            f"Tell those who depend on precise GNSS; the lead is typically two hours. {_LOOK}",
        ),
        *(
            _storm(
                f"{level.word.title()}Storm",
                level,
                f"{level.word.title()} geomagnetic storm: Dst has reached {dst:g} nT.",
                f"Expect a disturbed ionosphere for a day or two. {_LOOK}",
            )
            for level, dst in (
                (Level.MODERATE, DEFAULT_METHOD.moderate_dst_nt),
                (Level.INTENSE, INTENSE_DST_NT),
                (Level.EXTREME, EXTREME_DST_NT),
            )
        ),
        *(
            _rule(
                f"{name}Phase",
                f"{_across_daemons('gecmon_ionospheric_phase', 'product', pick=pick)} == {value}",
                "chat",
                f"GEC of {{{{ $labels.product }}}} is over {change} {side} its level before the storm.",
                f"This is as of the product's newest map, so check that map's age. {_LOOK}",
            )
            for name, pick, value, side in (("Positive", "max", 1, "above"), ("Negative", "min", -1, "below"))
        ),
    ]


def _service_rules() -> list[Rule]:
    return [
        _rule(
            "Down",
            'up{job="gecmon"} == 0 or absent(up{job="gecmon"})',
            "page",
            "gecmon does not answer, so storms go unseen.",
            "Run `systemctl status gecmon` and `journalctl -u gecmon -n 50`.",
            "5m",
        ),
        _rule(
            "LevelUnknown",
            "gecmon_build_info unless on (job, instance) gecmon_alert_level",
            "page",
            "gecmon lacks fresh solar wind or Dst, and cannot tell quiet from storm.",
            _CHECK_FEEDS,
            "2h",
        ),
        _rule(
            "FeedStale",
            'gecmon_feed_state{state="stale"} == 1',
            "chat",
            "The feed {{ $labels.feed }} answers, but its data is old.",
            "The producer has stopped updating. `gecmon status` shows whether a fallback has taken over.",
            "1h",
        ),
        _rule(
            "FeedFailing",
            "gecmon_feed_up == 0",
            "chat",
            "The feed {{ $labels.feed }} cannot be fetched.",
            _CHECK_FEEDS,
            "2h",
        ),
        _rule(
            "HookFailing",
            "gecmon_hook_pending_messages > 0",
            "page",
            "The hook {{ $labels.hook }} has not taken its messages.",
            "They are kept and tried again. Run `gecmon test-hooks` for the cause.",
            "10m",
        ),
        _rule(
            "StoreUnwritable",
            "gecmon_store_writable == 0",
            "page",
            "gecmon cannot write to its store, so new data is not seen.",
            "Free disk space or mend the folder's permissions. It catches up by itself.",
            "5m",
        ),
        _rule(
            "StoreDamaged",
            "gecmon_store_damaged_files > 0",
            "chat",
            "gecmon has set damaged files aside.",
            "Polled data is fetched again. Check the disk, import any older history again, then empty damaged/.",
        ),
        _rule(
            "ReloadFailed",
            "gecmon_config_last_reload_successful == 0",
            "chat",
            "gecmon refused its new config and runs on the old one.",
            "Run `gecmon check-config`, mend the file and reload.",
        ),
    ]


def rule_groups() -> dict[str, Any]:
    groups = {"gecmon-storms": _storm_rules(), "gecmon-service": _service_rules()}
    return {"groups": [{"name": name, "rules": rules} for name, rules in groups.items()]}
