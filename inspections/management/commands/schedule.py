import signal
from typing import Any

from django.core.management import BaseCommand

from inspections.processes.supervisor import exit_with_supervisor
from inspections.tasks import presence
from inspections.tasks.schedule import DUTIES


class Command(BaseCommand):
    help = "Runs the schedule: the job sweep, the calendar, alerts and nightly refits."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        exit_with_supervisor()
        for stop_signal in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop_signal, lambda *_: presence.stopping.set())
        for duty, every_s in DUTIES.items():
            presence.repeat_in_thread(duty, every_s)
        while not presence.stopping.wait(1):
            pass
        presence.sign_off()
