from datetime import date
from typing import Any

from django import forms

from inspections.forms.base import Form


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")

    def __init__(self, **kwargs: Any) -> None:
        # Only ISO dates: 03/04 is March to some and April to others.
        errors = {"invalid": "Enter a date as YYYY-MM-DD."}
        super().__init__(input_formats=["%Y-%m-%d"], error_messages=errors, **kwargs)


class ScheduleForm(Form):
    until = DayField(label="Due by", required=False)

    def chosen_day(self) -> date | None:
        return self.cleaned_data["until"] if self.is_valid() else None
