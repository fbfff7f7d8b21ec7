"""The commands that run the daemon."""

import sys
from typing import TYPE_CHECKING

import click

from gecmon.cli.options import (
    Context,
    listen_option,
    mirror_option,
    now_option,
    products_option,
    span_options,
    with_context,
)
from gecmon.errors import GecmonError
from gecmon.times import DAY, HOUR, floor, format_time

if TYPE_CHECKING:
    from gecmon.monitor.snapshot import Snapshot

hooks_option = click.option("--hooks", is_flag=True, help="Call the configured hooks; messages are marked as not live.")
_DEMO_SECONDS_TO_ONSET = 8


@click.command()
@with_context
@listen_option
@products_option
@mirror_option
@now_option
@click.option("--once", is_flag=True, help="Poll everything once, deliver due hooks, print the metrics and exit.")
def run(context: Context, once: bool) -> None:
    """Run the daemon."""
    from gecmon.clock import ManualClock
    from gecmon.daemon.engine import Engine
    from gecmon.daemon.service import Service

    store = context.create_store()
    with store.daemon_lock():
        if not once:
            Service(Engine(store, context.config, context.clock), context.load_config).run()
            return
        # A given time stands still, so that the result does not depend on how long the poll takes.
        clock = context.clock if context.start_time is None else ManualClock(context.start_time)
        engine = Engine(store, context.config, clock)
        engine.monitor.snapshot(clock.now())  # refuses a newer format before anything is written
        engine.poll_all()
        engine.prune()
        engine.refresh()
        engine.deliver_all()
        sys.stdout.buffer.write(engine.refresh().metrics)
        if not any(poller.answered for poller in engine.pollers):
            raise GecmonError("no feed answered; `gecmon check-feeds` says why")


@click.command()
@with_context
@listen_option
@hooks_option
@click.option("--speed", type=click.FloatRange(1, 3600), default=1800, show_default=True, help="Times real time.")
def demo(context: Context, hooks: bool, speed: float) -> None:
    """Run the daemon offline, on a made-up storm.

    It keeps its data in a temporary folder, unless --data-dir is given.
    """
    from pathlib import Path
    from tempfile import TemporaryDirectory

    from gecmon.clock import RunningClock
    from gecmon.daemon.demo import demo_config, made_up_mirror
    from gecmon.daemon.demo.storm import MadeUpWeather
    from gecmon.daemon.engine import Engine
    from gecmon.daemon.service import Service
    from gecmon.store import Store

    weather = MadeUpWeather(onset=floor(context.clock.now(), DAY) + 9 * HOUR)
    with TemporaryDirectory(prefix="gecmon-demo-") as scratch:
        store = Store.create(context.overrides["store.data_dir"] or Path(scratch), made_up=True)
        clock = RunningClock(weather.onset + HOUR - int(_DEMO_SECONDS_TO_ONSET * speed), speed)
        with store.daemon_lock(), made_up_mirror(weather, clock) as mirror:
            service = Service(Engine(store, demo_config(context.config, mirror, hooks=hooks), clock))
            shown = None
            for view in service.views():
                if shown is None:
                    click.echo(f"DEMO on made-up data. Open {service.url}/ and watch the storm. Ctrl-C ends it.")
                if (line := _demo_line(view.snapshot)) != shown:
                    click.echo(f"[made-up] {format_time(view.snapshot.time)} {line}")
                    shown = line


def _demo_line(snapshot: "Snapshot") -> str:
    from gecmon.science.levels import level_word

    word = level_word(snapshot.level)
    if snapshot.level and snapshot.episode:
        return f"level {snapshot.level} ({word}), storm onset at {format_time(snapshot.episode.onset)}"
    return word


@click.command()
@with_context
@span_options(required=True)
@listen_option
@products_option
@hooks_option
@click.option(
    "--speed",
    type=click.FloatRange(0, 1e12, min_open=True),
    default=3600,
    show_default=True,
    help="Times real time.",
)
def replay(context: Context, start: int, end: int, hooks: bool, speed: float) -> None:
    """Run stored history through the daemon on a fast clock.

    Each value appears only when it would have. It serves the metrics and the page, prints each
    hour's level as CSV, and never writes to the store.
    """
    from gecmon.daemon.replay import replay as levels_of
    from gecmon.samples import DST, B
    from gecmon.store.schema import index_series

    store, config = context.monitor.store, context.config
    if not any(len(store.read(index_series(quantity), start, end)) for quantity in (B, DST)):
        raise GecmonError("the store holds no solar wind or Dst for this span: run `gecmon backfill` first")
    products = tuple(map(context.product, context.overrides["maps.products"] or store.products()))
    changes = {
        "hooks": config.hooks if hooks else (),
        "maps": config.maps.model_copy(update={"products": products}),
    }
    click.echo("time,alert_level")
    for hour, level in levels_of(store, config.model_copy(update=changes), start, end, speed):
        click.echo(f"{format_time(hour)},{'' if level is None else level}")


COMMANDS = (run, demo, replay)
