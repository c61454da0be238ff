"""The web server: one or more waitress processes on one listening socket."""

import gc
import os
import signal
import socket
from collections.abc import Callable, Sequence

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from waitress import create_server

from inspections.processes.supervisor import Supervisor

THREADS = 8
EVERY_ADDRESS = ("0.0.0.0", "::")


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
    parser.add_argument("--port", type=int, default=8000)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Try another --port."
        ) from None


def serve_with(
    listener: socket.socket,
    host: str,
    other_commands: Sequence[Sequence[str]] = (),
    announce: Callable[[], None] = lambda: None,
) -> None:
    """Serves until Ctrl-C or SIGTERM, and supervises the other web processes and commands."""
    # Windows cannot hand a socket down this way.
    extra_count = settings.WEB_PROCESSES - 1 if os.name == "posix" else 0
    extra = [["web", "--host", host, "--inherit", str(listener.fileno())]] * extra_count
    with Supervisor([*other_commands, *extra], [listener.fileno()] if extra else []):
        serve_alone(listener, host, announce)


def serve_alone(
    listener: socket.socket, host: str, announce: Callable[[], None] = lambda: None
) -> None:
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, signal.default_int_handler)
    if host not in EVERY_ADDRESS:
        settings.ALLOWED_HOSTS.append(host)
    behind_proxy = {
        "trusted_proxy": settings.TRUSTED_PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,
        # Above our own limit, whose refusal explains itself.
        max_request_body_size=2 * settings.MAX_UPLOAD_BYTES,
        **(behind_proxy if settings.BEHIND_HTTPS else {}),
    )
    # Otherwise each full collection walks all the loaded code, and stalls a request for 0.1 s.
    gc.freeze()
    gc.set_threshold(20_000)
    announce()
    server.run()
