"""Progress on stderr, and tables for people on stdout."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress(what: str, total: int) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each step. Off a terminal, it prints a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        # No refresh thread: the importer forks while this is shown.
        with Progress(*columns, console=Console(stderr=True), auto_refresh=False, redirect_stdout=False) as bar:
            task = bar.add_task(what, total=total)
            shown = 0.0

            def advance() -> None:
                nonlocal shown
                due = time.monotonic() - shown > 0.1
                bar.update(task, advance=1, refresh=due)
                shown = time.monotonic() if due else shown

            yield advance
        return

    done, printed = 0, time.monotonic()

    def count() -> None:
        nonlocal done, printed
        done += 1
        if time.monotonic() - printed > _SECONDS_BETWEEN_LINES:
            printed = time.monotonic()
            click.echo(f"{what}: {done} of {total}", err=True)

    yield count


def cell(value: Any, form: str = "") -> str:
    return "-" if value is None else format(value, form)


def plain(text: object) -> str:
    """Outside text, such as a file name, cannot steer the terminal."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in str(text))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [list(header), *([plain(text) for text in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())
