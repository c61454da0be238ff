import logging
import os
from typing import Any

from celery import current_app
from django.core.management import BaseCommand, CommandParser

from inspections.models import Job
from inspections.processes.supervisor import exit_with_supervisor

LONG_RUN_NICENESS = 10


class Command(BaseCommand):
    help = "Runs one Celery worker for one queue."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queue", choices=Job.Queue.values, required=True)

    def handle(self, *args: Any, queue: str, **options: Any) -> None:
        exit_with_supervisor()
        if queue == Job.Queue.LONG and hasattr(os, "nice"):
            # Pages and inspectors' results get the processor first.
            os.nice(LONG_RUN_NICENESS)
        worker = current_app.Worker(
            hostname=f"{queue}-{os.getpid()}",
            queues=[queue],
            pool_cls="solo",
            quiet=True,
            loglevel=logging.getLogger().level,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        raise SystemExit(worker.exitcode)
