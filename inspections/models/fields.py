"""Model fields and checks for physical quantities."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from inspections.forms.fields import NumberField
from lifecalc import InputError

SMALLEST_SIZE_MM = 0.001
LARGEST_SIZE_MM = 100_000
LARGEST_STRESS_MPA = 10_000


def validate_finite(value: float) -> None:
    if not math.isfinite(value):
        raise ValidationError("Enter a finite number.")


def within(least: float, most: float) -> list[Any]:
    return [
        MinValueValidator(least, f"Must be at least {least:g}."),
        MaxValueValidator(most, f"Must be at most {most:g}."),
    ]


class Quantity(models.FloatField):
    """A finite float whose form field takes a decimal comma."""

    default_validators = [validate_finite]

    def formfield(self, **kwargs: Any) -> Any:  # type: ignore[override]
        return super().formfield(**{"form_class": NumberField, **kwargs})


def is_number(value: Any, least: float, most: float) -> bool:
    """For values inside JSON fields, where nothing else refuses booleans, text or NaN."""
    return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most


@contextmanager
def as_validation_error(field: str | None = None) -> Iterator[None]:
    """Reports lifecalc's refusal on the field of the same name, or on `field`."""
    try:
        yield
    except InputError as error:
        message = f"{error.field} {error.cause}." if field else f"This {error.cause}."
        raise ValidationError({field or error.field: message}) from None
