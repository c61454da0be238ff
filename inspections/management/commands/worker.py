import logging
import os
import warnings
from typing import Any

from celery import current_app
from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand, CommandParser

from inspections.models import Job
from inspections.processes.supervisor import exit_with_supervisor

# Accepting a reading comes before assessing it, and both before long runs.
NICENESS = {Job.Queue.ASSESSMENTS.value: 8, Job.Queue.LONG.value: 12}


class Command(BaseCommand):
    help = "Runs one Celery worker for one queue."
    # The checks load every view, which a worker has no use for.
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--queue", choices=Job.Queue.values, required=True)

    def handle(self, *args: Any, queue: str, **options: Any) -> None:
        exit_with_supervisor()
        if hasattr(os, "nice"):
            os.nice(NICENESS[queue])
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        # Its advice names an option that this command lacks, and no message is ever unpickled.
        warnings.filterwarnings("ignore", category=SecurityWarning)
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
