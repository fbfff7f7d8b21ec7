"""Logs go to stderr: readable on a terminal, JSON otherwise."""

import logging
import sys

import structlog

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


def configure_logging(level: str = "info", style: str = "auto") -> None:
    on_terminal = sys.stderr.isatty()
    renderers: list[structlog.typing.Processor]
    if style == "console" or (style == "auto" and on_terminal):
        # The default formatter prints local variables, and those hold hook URLs and tokens.
        plain = structlog.dev.plain_traceback
        renderers = [structlog.dev.ConsoleRenderer(colors=on_terminal, exception_formatter=plain)]
    else:
        renderers = [structlog.processors.format_exc_info, structlog.processors.JSONRenderer()]
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="%Y-%m-%dT%H:%M:%SZ", utc=True),
            *renderers,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: structlog.WriteLogger(sys.stderr),
    )
    # urllib3 logs whole URLs, and APScheduler reports every coalesced run.
    for name in ("urllib3", "apscheduler"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
