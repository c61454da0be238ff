from typing import Any

from django import forms
from django.db.models import Q

from inspections.forms.base import Form
from inspections.models import Crack, LifeState, Segment, Site, Status, Vessel
from inspections.models.lives import CrackLifeQuerySet


def matching(lives: CrackLifeQuerySet, text: str) -> CrackLifeQuerySet:
    """Lives whose crack, segment or vessel has `text` in its tag."""
    if not text:
        return lives
    cracks = Crack.objects.filter(
        Q(tag__icontains=text)
        | Q(segment__in=Segment.objects.filter(tag__icontains=text))
        | Q(vessel__in=Vessel.objects.filter(tag__icontains=text))
    )
    return lives.filter(crack__in=cracks)


class FleetFilterForm(Form):
    q = forms.CharField(
        label="Search",
        required=False,
        max_length=100,
        widget=forms.SearchInput(attrs={"placeholder": "Crack, segment or vessel"}),
    )
    site = forms.ModelChoiceField(Site.objects.none(), required=False, empty_label="All sites")
    status = forms.ChoiceField(choices=[("", "All in service"), *Status.choices], required=False)
    only = forms.ChoiceField(
        label="Show only",
        choices=[
            ("", "Everything"),
            ("overdue", "Overdue inspections"),
            (LifeState.PENDING.value, "Pending results"),
            (LifeState.FAILED.value, "Failed assessments"),
        ],
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        site: Any = self.fields["site"]
        site.queryset = Site.objects.restrict(self.user)
        self.full_clean()

    def scope(self, lives: CrackLifeQuerySet) -> CrackLifeQuerySet:
        """The filters that the counts follow."""
        if site := self.cleaned_data.get("site"):
            lives = lives.filter(site=site)
        return matching(lives, self.cleaned_data.get("q", ""))

    def narrow(self, lives: CrackLifeQuerySet) -> CrackLifeQuerySet:
        if only := self.cleaned_data.get("only"):
            lives = lives.overdue() if only == "overdue" else lives.in_state(only)
        if status := self.cleaned_data.get("status"):
            return lives.with_status(status).order_by("rank_date", "pk")
        return lives.ranked()
