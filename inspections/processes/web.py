"""The web server."""

import signal
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from waitress import create_server

THREADS = 8
EVERY_ADDRESS = ("0.0.0.0", "::")


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
    parser.add_argument("--port", type=int, default=8000)


def listening_server(host: str, port: int) -> Any:
    """Binds the port. `run()` then serves until Ctrl-C or SIGTERM."""
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, signal.default_int_handler)
    if host not in EVERY_ADDRESS:
        settings.ALLOWED_HOSTS.append(host)
    # Loads the views now, so that the first visitor does not wait for them.
    get_resolver().check()
    behind_proxy = {
        "trusted_proxy": settings.TRUSTED_PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    try:
        return create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=500,
            # A little above our own limit, whose refusal explains itself.
            max_request_body_size=2 * settings.MAX_UPLOAD_BYTES,
            **(behind_proxy if settings.BEHIND_HTTPS else {}),
        )
    except (OSError, ValueError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Try another --port."
        ) from None
