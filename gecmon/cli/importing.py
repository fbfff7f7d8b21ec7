"""The commands that read files."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gecmon.cli.display import plain, progress
from gecmon.cli.options import (
    Context,
    with_context,
)
from gecmon.errors import ConfigError, FormatError, GecmonError
from gecmon.times import format_time

if TYPE_CHECKING:
    from gecmon.formats.ionex import Ionex

files_argument = click.argument("paths", nargs=-1, required=True, type=Path)


@click.command()
@files_argument
def gec(paths: tuple[Path, ...]) -> None:
    """Print the GEC of each map in IONEX files, as CSV. It uses no store."""
    from gecmon.cli.csv_text import write_csv
    from gecmon.formats.compression import decompress, read_bounded
    from gecmon.formats.ionex import parse_ionex_maps

    failed = []

    def rows() -> Iterator[dict[str, Any]]:
        for path in paths:
            try:
                files = parse_ionex_maps(decompress(read_bounded(path)))
            except FormatError as error:
                failed.append(path)
                click.echo(plain(f"Error: {path}: {error}"), err=True)
                continue
            for maps in files:
                yield from _gec_rows(maps, plain(path))

    write_csv(sys.stdout, ("time", "gec_gecu", "coverage", "file"), rows())
    if failed:
        sys.exit(1)


def _gec_rows(maps: "Ionex", file: str) -> Iterator[dict[str, Any]]:
    from gecmon.arrays import optional
    from gecmon.science.paper.electron_content import global_electron_content, is_global

    regional = None if is_global(maps.latitudes, maps.longitudes) else "it holds regional maps, which have no GEC"
    for note in filter(None, (regional, maps.not_observed, maps.incomplete)):
        click.echo(f"Note: {file}: {note}", err=True)
    content = global_electron_content(maps.tec, maps.latitudes, maps.longitudes)
    for time, value, coverage in zip(maps.times, content.gec, content.coverage, strict=True):
        yield {"time": format_time(time), "gec_gecu": optional(value), "coverage": coverage, "file": file}


@click.command("import")
@with_context
@files_argument
@click.option("--product", metavar="NAME", help="The product of maps and tables.  [default: by each file's name]")
def import_(context: Context, paths: tuple[Path, ...], product: str | None) -> None:
    """Read files or folders into the store, for good.

    Each file is told by its content, plain or compressed:

    \b
      maps        IONEX; GloTEC's GeoJSON and netCDF; a table headed time,gec_gecu
      OMNI2       omni2_YYYY.dat; CDAWeb's HAPI CSV
      minutes     OMNI's omni_minYYYYMM.asc, and its minutes as CSV from CDAWeb
      Dst         Kyoto's WDC records, IAGA-2002 and HAPI CSV
      Kp, F10.7   GFZ's Kp_ap text files and JSON; CelesTrak's SW-All as text or
                  CSV; Penticton's fluxtable.txt
      Hp30        GFZ's Hp30_ap30 text files and JSON
      SWPC        JSON of the solar wind, Dst, Kp, F10.7, X-rays, protons and
                  alerts; both three-day forecasts as text
    """
    from gecmon.collect.history.importer import Importer, list_files
    from gecmon.collect.ingest.writer import Writer
    from gecmon.config.values import check_product_name
    from gecmon.store.contents import ONE_PASS_CACHE_BYTES

    try:
        product = None if product is None else check_product_name(product)
    except ValueError as error:
        raise ConfigError(f"--product: {error}") from None
    files = list_files(paths)
    store = context.create_store()
    store.cache_bytes = ONE_PASS_CACHE_BYTES
    writer = Writer.configured(store, context.config, context.clock.now(), keep=True)
    importer = Importer(writer)
    imported = failed = 0
    products = set()
    with progress("Importing", len(files)) as advance:
        for digest in importer.store_rows(files, product):
            if digest.error is None:
                imported += 1
                products |= {digest.product} if digest.maps else set()
            skipped = digest.not_data and digest.path not in paths
            failed += bool(digest.error) and not skipped
            if message := digest.error or digest.note:
                kind = "Skipped" if skipped else "Error" if digest.error else "Note"
                print(plain(f"{kind}: {digest.path}: {message}"), file=sys.stderr)
            advance()
    if jobs := importer.grid_jobs():
        with progress("Storing grids", len(jobs)) as advance:
            for job in jobs:
                job()
                advance()
    if writer.receipt.withheld_until:
        click.echo("Note: samples that lie in the future were left out.", err=True)
    maps = f", maps as {', '.join(sorted(map(str, products)))}" if products else ""
    click.echo(f"Imported {imported} of {len(files)} files: {writer.receipt.changed} new or changed values{maps}.")
    if failed or not imported:
        raise GecmonError(f"{failed} of the files could not be imported" if failed else "there was nothing to import")


COMMANDS = (gec, import_)
