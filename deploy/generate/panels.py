"""The few kinds of panel that the dashboards are made of."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from grafana_foundation_sdk.builders import common, dashboard, prometheus, stat, timeseries
from grafana_foundation_sdk.models import common as shared
from grafana_foundation_sdk.models import dashboard as model

SOURCE = model.DataSourceRef(type_val="prometheus", uid="${datasource}")
Panel = TypeVar("Panel", stat.Panel, timeseries.Panel)
Queries = Mapping[str, str]  # by legend
Words = Mapping[int, tuple[str, str]]  # by value, its text and colour


def scoped(expr: str) -> str:
    """Limit every metric in `expr` to the chosen daemon."""

    def limit(match: re.Match[str]) -> str:
        matchers = filter(None, ('job="$job"', 'instance="$instance"', match[2]))
        return f"{match[1]}{{{','.join(matchers)}}}"

    return re.sub(r"\b((?:gecmon|process)_\w+)(?:\{([^}]*)\})?", limit, expr)


def _targets(queries: Queries, *, instant: bool) -> list[prometheus.Dataquery]:
    targets = [
        prometheus.Dataquery().expr(scoped(expr)).legend_format(legend).ref_id(chr(ord("A") + number))
        for number, (legend, expr) in enumerate(queries.items())
    ]
    return [target.instant() if instant else target.range() for target in targets]


def _thresholds(base: str, steps: Sequence[tuple[float, str]] = ()) -> dashboard.ThresholdsConfig:
    colours = [model.Threshold(color=base), *(model.Threshold(value, colour) for value, colour in sorted(steps))]
    return dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(colours)


def _described(panel: Panel, title: str, about: str, span: int, unit: str) -> Panel:
    return panel.title(title).description(about).datasource(SOURCE).span(span).unit(unit).no_value("Unknown")


def value(
    title: str, queries: Queries, span: int, *, unit: str = "none", words: Words | None = None, about: str = ""
) -> stat.Panel:
    """The present value. The query is instant, so a value that has gone shows as unknown and not as its last."""
    panel = (
        _described(stat.Panel(), title, about, span, unit)
        .targets([*_targets(queries, instant=True)])
        .height(4)
        .graph_mode(shared.BigValueGraphMode.NONE)
        .reduce_options(common.ReduceDataOptions().calcs(["last"]))
        .thresholds(_thresholds("gray" if words else "text"))
    )
    if "{{" in "".join(queries):
        panel.text_mode(shared.BigValueTextMode.VALUE_AND_NAME)
    if words:
        options = {str(key): model.ValueMappingResult(text=text, color=colour) for key, (text, colour) in words.items()}
        panel.mappings([model.ValueMap(options)]).color_mode(shared.BigValueColorMode.BACKGROUND)
    return panel


def graph(
    title: str,
    queries: Queries,
    span: int = 12,
    *,
    unit: str = "none",
    lines: Sequence[float] = (),
    steps: bool = False,
    about: str = "",
) -> timeseries.Panel:
    panel = (
        _described(timeseries.Panel(), title, about, span, unit)
        .targets([*_targets(queries, instant=False)])
        .height(8)
        .line_width(2)
        .show_points(shared.VisibilityMode.NEVER)
        .line_interpolation(shared.LineInterpolation.STEP_AFTER if steps else shared.LineInterpolation.LINEAR)
        .tooltip(common.VizTooltipOptions().mode(shared.TooltipDisplayMode.MULTI))
        .legend(common.VizLegendOptions().show_legend(True).display_mode(shared.LegendDisplayMode.LIST))
    )
    if lines:
        style = common.GraphThresholdsStyleConfig().mode(shared.GraphThresholdsStyleMode.DASHED)
        panel.thresholds(_thresholds("transparent", [(line, "orange") for line in lines])).thresholds_style(style)
    return panel


def label_variable(label: str, metric: str) -> dashboard.QueryVariable:
    return (
        dashboard.QueryVariable(label)
        .label(label.title())
        .datasource(SOURCE)
        .query(f"label_values({metric}, {label})")
        .refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)
    )


def board(title: str, uid: str, since: str) -> dashboard.Dashboard:
    return (
        dashboard.Dashboard(f"gecmon: {title}")
        .uid(f"gecmon-{uid}")
        .tags(["gecmon"])
        .timezone("utc")
        .time(since, "now")
        .refresh("1m")
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .with_variable(dashboard.DatasourceVariable("datasource").label("Data source").type("prometheus"))
        .with_variable(label_variable("job", "gecmon_build_info"))
        .with_variable(label_variable("instance", 'gecmon_build_info{job="$job"}'))
    )
