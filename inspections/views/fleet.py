from collections import Counter
from typing import Any

from django.core.paginator import Page
from django.db.models import Count, F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from inspections.forms.fleet import FleetFilterForm
from inspections.models import CrackLife, Site
from inspections.models.lives import RANKED_STATUSES, CrackLifeQuerySet, ranked_status_on
from inspections.views.common import page_of


def status_counts(lives: CrackLifeQuerySet) -> dict[str, Any]:
    """For `partials/counts.html`, in one pass over the cracks in service."""
    today = timezone.localdate()
    settled = Q(assessed_version=F("input_version"))
    rows: Any = lives
    groups = (
        rows.filter(in_service=True)
        .values(status_today=ranked_status_on(today))
        .annotate(
            total=Count("*"),
            overdue=Count("pk", filter=Q(next_inspection__lt=today)),
            pending=Count("pk", filter=~settled),
            failed=Count("pk", filter=settled & ~Q(error="")),
        )
    )
    counts: Counter[str] = Counter()
    for group in groups:
        counts[group.pop("status_today")] = group["total"]
        counts.update(group)
    return {**counts, "statuses": [(status, counts[status]) for status in RANKED_STATUSES]}


def page_of_lives(request: HttpRequest, lives: CrackLifeQuerySet) -> Page:
    """For `partials/lives.html`. Only the page's own rows are joined to their cracks."""
    page = page_of(request, lives.values_list("pk", flat=True))
    crack_ids = list(page)
    rows = CrackLife.objects.select_related("site", "crack__segment", "crack__vessel")
    by_id = rows.in_bulk(crack_ids)
    page.object_list = [by_id[crack_id] for crack_id in crack_ids if crack_id in by_id]
    return page


def fleet(request: HttpRequest) -> HttpResponse:
    form = FleetFilterForm(request.GET, user=request.user)
    in_scope = form.scope(CrackLife.objects.restrict(request.user))
    context = {
        "form": form,
        "counts": status_counts(in_scope),
        "lives": page_of_lives(request, form.narrow(in_scope)),
        "filtered": form.has_changed(),
        "has_sites": Site.objects.restrict(request.user).exists(),
    }
    return render(request, "fleet.html", context)
