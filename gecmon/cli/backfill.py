"""The command that downloads history."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gecmon.cli.display import print_table, progress
from gecmon.cli.options import (
    Context,
    mirror_option,
    now_option,
    products_option,
    span_options,
    with_context,
)
from gecmon.errors import GecmonError
from gecmon.times import DAY, format_time

if TYPE_CHECKING:
    from gecmon.arrays import Ints
    from gecmon.collect.history.backfill import Backfill

_MONTHS_OF_MINUTES_UNASKED = 6


@click.command()
@with_context
@span_options(required=False)
@click.option(
    "--storms",
    metavar="LIST",
    help="Only the days that these storms need: paper, paper-fit, paper-test or a file.",
)
@click.option(
    "--minutes/--no-minutes",
    default=None,
    help="OMNI's solar wind by the minute, for shocks: 13 MB a month.  [default: if six months or fewer]",
)
@products_option
@mirror_option
@now_option
def backfill(context: Context, start: int | None, end: int | None, storms: str | None, minutes: bool | None) -> None:
    """Download history into the store, for good. Run it again to resume.

    It ends with a list of what was missing, and fails only if a server did, or if nothing was found.
    """
    from gecmon.collect.history.backfill import Backfill
    from gecmon.monitor.indices import Indices
    from gecmon.monitor.tables import STORM_SPAN
    from gecmon.research.selection import storm_list
    from gecmon.science.paper.quiet_reference import is_quiet
    from gecmon.sources.feed import State
    from gecmon.store.contents import ONE_PASS_CACHE_BYTES

    onsets = None
    if storms:
        onsets = [onset for onset in storm_list(storms) if (start or onset) <= onset < (end or onset + 1)]
    elif start is None or end is None:
        raise click.UsageError("give --from and --to, or --storms")
    store = context.create_store()
    store.cache_bytes = ONE_PASS_CACHE_BYTES

    def quiet_days(first: int, last: int) -> Ints:
        indices = Indices.read(store, first, last, context.config.method)
        return indices.times[::24][is_quiet(indices.daily_kp)]

    job = Backfill(store, context.config, context.clock, progress)
    if onsets is None:
        spans = [(start or 0, end or 0)]
        job.fill_span(*spans[0])
    else:
        spans = [(onset - DAY, onset + STORM_SPAN) for onset in onsets]
        job.fill_storms(spans, quiet_days)
    click.echo(f"{_tally(job)}.")
    _list_missing(job)

    by_minute = Backfill(store, context.config, context.clock, progress)
    months = by_minute.minute_tasks(spans)
    if minutes is None and len(months) > _MONTHS_OF_MINUTES_UNASKED:
        click.echo(f"The solar wind by the minute was left out. Add --minutes for its {len(months)} files of 13 MB.")
    elif minutes is not False and months:
        by_minute.run("Minutes", months)
        click.echo(f"Of the solar wind by the minute: {_tally(by_minute)}.")
        _list_missing(by_minute)

    if any(each.state is not State.NOT_PUBLISHED for each in (*job.missing, *by_minute.missing)):
        raise GecmonError("some downloads failed: run it again to fetch only what is missing")
    if not any(each.fetched + each.already_there for each in (job, by_minute)):
        raise GecmonError("nothing was found for this span")


def _tally(job: Backfill) -> str:
    return f"{job.fetched} files downloaded, {job.already_there} already there, {len(job.missing)} missing"


def _list_missing(job: Backfill) -> None:
    if job.missing:
        missing = sorted(job.missing, key=lambda each: (each.feed, each.slot))
        rows = (
            (
                m.feed,
                format_time(m.slot.start)[:10],
                str((m.slot.end - m.slot.start) // DAY),
                m.state,
                m.cause,
            )
            for m in missing
        )
        print_table(("feed", "from", "days", "state", "cause"), rows)


COMMANDS = (backfill,)
