from typing import Any

from django.core.management import BaseCommand, CommandParser

from inspections.processes.web import add_address_arguments, listening_server


class Command(BaseCommand):
    help = "Runs the web server alone."

    def add_arguments(self, parser: CommandParser) -> None:
        add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        listening_server(host, port).run()
