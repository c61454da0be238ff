import argparse
import socket
from typing import Any

from django.core.management import BaseCommand, CommandParser

from inspections.processes import web
from inspections.processes.supervisor import exit_with_supervisor


class Command(BaseCommand):
    help = "Runs the web server alone."

    def add_arguments(self, parser: CommandParser) -> None:
        web.add_address_arguments(parser)
        parser.add_argument("--inherit", type=int, help=argparse.SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, inherit: int | None, **options: Any) -> None:
        if inherit is None:
            web.serve_with(web.listen(host, port), host)
        else:
            exit_with_supervisor()
            web.serve_alone(socket.socket(fileno=inherit), host)
