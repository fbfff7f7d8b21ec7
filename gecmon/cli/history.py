"""The commands that put history into the store, and take it out."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from gecmon.cli.display import plain, print_table, progress
from gecmon.cli.options import (
    TIME,
    Context,
    mirror_option,
    now_option,
    products_option,
    span_options,
    with_context,
)
from gecmon.errors import ConfigError, FormatError, GecmonError
from gecmon.times import DAY, format_time

files_argument = click.argument("paths", nargs=-1, required=True, type=Path)


@click.command()
@files_argument
def gec(paths: tuple[Path, ...]) -> None:
    """Print the GEC of each map in IONEX files, as CSV. It uses no store."""
    from gecmon.arrays import optional
    from gecmon.formats.ionex import read_ionex
    from gecmon.outputs.csv_text import write_csv
    from gecmon.science.gec import global_electron_content, is_global

    failed = []

    def rows() -> Iterator[dict[str, Any]]:
        for path in paths:
            try:
                maps = read_ionex(path, rms=False)
            except FormatError as error:
                failed.append(path)
                click.echo(f"Error: {plain(error)}", err=True)
                continue
            regional = (
                None if is_global(maps.latitudes, maps.longitudes) else "it holds regional maps, which have no GEC"
            )
            for note in filter(None, (regional, maps.not_observed, maps.incomplete)):
                click.echo(f"Note: {plain(path)}: {note}", err=True)
            content = global_electron_content(maps.tec, maps.latitudes, maps.longitudes)
            for time, value, coverage in zip(maps.times, content.gec, content.coverage, strict=True):
                yield {
                    "time": format_time(time),
                    "gec_gecu": optional(value),
                    "coverage": coverage,
                    "file": plain(path),
                }

    write_csv(sys.stdout, ("time", "gec_gecu", "coverage", "file"), rows())
    if failed:
        sys.exit(1)


@click.command("import")
@with_context
@files_argument
@click.option("--product", metavar="NAME", help="The product of maps and tables.  [default: by each file's name]")
def import_(context: Context, paths: tuple[Path, ...], product: str | None) -> None:
    """Read files or folders into the store, for good.

    It takes IONEX, OMNI2, Kyoto, GFZ, SWPC and Penticton files, and tables headed time,gec_gecu,
    each told by its content.
    """
    from gecmon.config.values import check_product_name
    from gecmon.ingest.importer import import_files, list_files
    from gecmon.ingest.writer import Writer

    try:
        product = None if product is None else check_product_name(product)
    except ValueError as error:
        raise ConfigError(f"--product: {error}") from None
    files = list_files(paths)
    writer = Writer(context.create_store(), context.config.method, context.clock.now(), keep=True)
    imported = failed = 0
    products = set()
    with progress("Importing", len(files)) as advance:
        for digest in import_files(writer, files, product):
            if digest.error is None:
                imported += 1
                products |= {digest.product} if digest.maps else set()
            skipped = digest.not_data and digest.path not in paths
            failed += bool(digest.error) and not skipped
            if message := digest.error or digest.note:
                kind = "Skipped" if skipped else "Error" if digest.error else "Note"
                print(plain(f"{kind}: {digest.path}: {message}"), file=sys.stderr)
            advance()
    if writer.receipt.withheld_until:
        click.echo("Note: samples that lie in the future were left out.", err=True)
    maps = f", maps as {', '.join(sorted(map(str, products)))}" if products else ""
    click.echo(f"Imported {imported} of {len(files)} files: {writer.receipt.changed} new or changed values{maps}.")
    if failed or not imported:
        raise GecmonError(f"{failed} of the files could not be imported" if failed else "there was nothing to import")


@click.command()
@with_context
@span_options(required=False)
@click.option(
    "--storms",
    metavar="LIST",
    help="Only the days that these storms need: paper, paper-fit, paper-test or a file.",
)
@products_option
@mirror_option
@now_option
def backfill(context: Context, start: int | None, end: int | None, storms: str | None) -> None:
    """Download history into the store, for good. Run it again to resume.

    It ends with a list of what was missing, and fails only if a server did, or if nothing was found.
    """
    from gecmon.analysis.selection import storm_list
    from gecmon.daemon.backfill import Backfill
    from gecmon.feeds.feed import State

    onsets = None
    if storms:
        onsets = [onset for onset in storm_list(storms) if (start or onset) <= onset < (end or onset + 1)]
    elif start is None or end is None:
        raise click.UsageError("give --from and --to, or --storms")
    job = Backfill(context.create_store(), context.config, context.clock, progress)
    if onsets is None:
        job.fill_span(start or 0, end or 0)
    else:
        job.fill_storms(onsets)

    click.echo(f"{job.fetched} files downloaded, {job.already_there} already there, {len(job.missing)} missing.")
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
    if any(each.state is not State.NOT_PUBLISHED for each in job.missing):
        raise GecmonError("some downloads failed: run it again to fetch only what is missing")
    if not job.fetched + job.already_there:
        raise GecmonError("nothing was found for this span")


@click.command()
@with_context
@span_options(required=True)
@click.option("--product", metavar="NAME", help="Add this product's observed, quiet and modelled GEC.")
@click.option("--format", "form", type=click.Choice(["csv", "json", "openmetrics"]), default="csv", show_default=True)
@now_option
def export(context: Context, start: int, end: int, product: str | None, form: str) -> None:
    """Print hourly indices, alert levels and GEC."""
    from gecmon.monitor.tables import hourly_table
    from gecmon.outputs.csv_text import write_csv
    from gecmon.outputs.tables import records, write_json, write_openmetrics

    product = product and context.product(product)
    times, columns = hourly_table(context.monitor, start, end, context.clock.now(), product)
    if form == "openmetrics":
        write_openmetrics(sys.stdout, times, columns, product)
    elif form == "json":
        write_json(sys.stdout, records(times, columns))
    else:
        write_csv(sys.stdout, ("time", *columns), records(times, columns))


@click.command()
@with_context
@span_options(required=True)
@click.option("--format", "form", type=click.Choice(["csv", "json"]), default="csv", show_default=True)
@now_option
def events(context: Context, start: int, end: int, form: str) -> None:
    """Print the IMF events, each with the storm that followed."""
    from gecmon.monitor.tables import EVENT_COLUMNS, event_table
    from gecmon.outputs.csv_text import write_csv
    from gecmon.outputs.tables import event_records, write_json

    rows = event_records(event_table(context.monitor, start, end, context.clock.now()))
    if form == "json":
        write_json(sys.stdout, rows)
    else:
        write_csv(sys.stdout, EVENT_COLUMNS, rows)


@click.command()
@with_context
@click.option("--before", type=TIME, required=True, help="Remove what is older than this.")
@click.option("--product", "names", metavar="NAME", multiple=True, help="Only this product's maps. Repeatable.")
@click.confirmation_option(prompt="This also removes imported and backfilled history, for good. Go on?")
def prune(context: Context, before: int, names: tuple[str, ...]) -> None:
    """Remove old history, including what was imported or backfilled."""
    from gecmon.ingest.retention import remove_history

    removed = remove_history(context.monitor.store, before, tuple(map(context.product, names)))
    click.echo(f"Removed {removed} values.")


COMMANDS = (gec, import_, backfill, export, events, prune)
