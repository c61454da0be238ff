from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction

from inspections.models.access import RestrictedQuerySet
from inspections.models.imports import FileState, UploadedTable
from inspections.models.inputs import lock_inputs
from inspections.models.segments import Segment

IN_USE = "This record is the segment's load. Return to the stated load first."


class PressureRecord(UploadedTable):
    """A segment's pressure history, counted. Once applied, it replaces the stated load."""

    job_kind = "count_pressure"
    page_name = "pressure-record"

    segment = models.ForeignKey(Segment, models.PROTECT, related_name="pressure_records")

    objects = RestrictedQuerySet.as_manager()

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> Any:
        self._lock()
        if self.in_use:
            raise models.ProtectedError(IN_USE, {self.segment})
        return super().delete(*args, **kwargs)

    @property
    def in_use(self) -> bool:
        return (self.segment.spectrum or {}).get("record") == self.pk

    @property
    def why_fixed(self) -> str | None:
        return super().why_fixed or (IN_USE if self.in_use else None)

    @transaction.atomic
    def apply(self, user: Any = None) -> None:
        self._lock()
        if self.outcome != FileState.DONE:
            raise ValidationError("Only a record that has been counted can be used.")
        kept = ("steps", "cycles_per_year", "peak_pressure_mpa", "warnings")
        spectrum = {"record": self.pk, "name": self.file_name}
        self._set_spectrum(spectrum | {name: self.report[name] for name in kept}, user)

    @transaction.atomic
    def withdraw(self, user: Any = None) -> None:
        """Returns the segment to its stated load, if this record is the one in use."""
        self._lock()
        if self.in_use:
            self._set_spectrum(None, user)

    def _lock(self) -> None:
        lock_inputs()
        self.refresh_from_db()
        self.segment = Segment.objects.get(pk=self.segment_id)

    def _set_spectrum(self, spectrum: dict[str, Any] | None, user: Any) -> None:
        if self.segment.spectrum != spectrum:
            self.segment.spectrum = spectrum
            self.segment._history_user = user  # type: ignore[attr-defined]
            self.segment.save()
