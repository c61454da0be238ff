from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils.functional import SimpleLazyObject

from inspections import __version__
from inspections.models import Heartbeat


@login_not_required
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        unmanned = Heartbeat.unmanned_duties()
    except DatabaseError:
        return JsonResponse({"database": "down", "worker": "unknown"}, status=503)
    if unmanned:
        return JsonResponse({"database": "ok", "worker": "down", "missing": unmanned}, status=503)
    return JsonResponse({"database": "ok", "worker": "ok"})


def page_context(request: HttpRequest) -> dict[str, Any]:
    return {"version": __version__, "unmanned_duties": SimpleLazyObject(Heartbeat.unmanned_duties)}
