from datetime import UTC
from typing import Any

from django import forms
from django.db import models
from django_filters import rest_framework as filters
from django_filters.fields import IsoDateTimeField

LARGEST_ID = 2**63 - 1


class IdFilter(filters.NumberFilter):
    """Filters by a plain id, so that another site's id looks the same as one that is not used."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"min_value": 0, "max_value": LARGEST_ID, **kwargs})


class _TimeField(IsoDateTimeField):
    def to_python(self, value: Any) -> Any:
        """In UTC, since PostgreSQL refuses some offsets that ISO 8601 allows."""
        time = super().to_python(value)
        try:
            return time and time.astimezone(UTC)
        except OverflowError:
            raise forms.ValidationError("This time is out of range.") from None


class TimeFilter(filters.IsoDateTimeFilter):
    field_class = _TimeField


class FilterSet(filters.FilterSet):
    FILTER_DEFAULTS = {
        **filters.FilterSet.FILTER_DEFAULTS,
        models.ForeignKey: {"filter_class": IdFilter},
    }


class FilterBackend(filters.DjangoFilterBackend):
    filterset_base = FilterSet
