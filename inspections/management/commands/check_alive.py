from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from inspections.models import Heartbeat, Job
from inspections.tasks.presence import alive_on_this_host


class Command(BaseCommand):
    help = (
        "Fails unless a worker or the scheduler is alive on this host: a container's health check."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("duty", choices=[*Job.Queue.values, Heartbeat.SCHEDULER])

    def handle(self, *args: Any, duty: str, **options: Any) -> None:
        if not alive_on_this_host(duty):
            raise CommandError(f"No process on this host has a recent heartbeat for '{duty}'.")
