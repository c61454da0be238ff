"""Heartbeats, and loops that outlive their errors."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterable

from django.db import close_old_connections
from django.utils import timezone

from inspections.models import Heartbeat
from inspections.models.jobs import LEASE

logger = logging.getLogger(__name__)

HEARTBEAT_S = 2.0
stopping = threading.Event()


def _process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def beat(duties: Iterable[str]) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(process=_process_name(), duty=duty, seen_at=timezone.now()) for duty in duties],
        update_conflicts=True,
        unique_fields=["process", "duty"],
        update_fields=["seen_at"],
    )


def alive_on_this_host(duty: str) -> bool:
    recent = Heartbeat.objects.filter(duty=duty, seen_at__gte=timezone.now() - LEASE)
    return recent.filter(process__startswith=f"{socket.gethostname()}:").exists()


def sign_off() -> None:
    stopping.set()
    Heartbeat.objects.filter(process=_process_name()).delete()


def repeat_in_thread(action: Callable[[], object], every_s: float) -> None:
    def loop() -> None:
        while not stopping.is_set():
            try:
                close_old_connections()
                action()
            except Exception:
                logger.exception("%s raised; it will run again", action.__name__)
            stopping.wait(every_s)

    threading.Thread(target=loop, name=action.__name__, daemon=True).start()
