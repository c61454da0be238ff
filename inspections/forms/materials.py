from typing import Any

from django import forms

from inspections.forms.base import ModelForm
from inspections.models import Material, Role, Site
from inspections.models.materials import OPENING_LAW_FIELDS


class MaterialForm(ModelForm):
    sections = {
        "Strength": ("yield_strength_mpa", "tensile_strength_mpa", "toughness_mpa_sqrt_m"),
        "Paris law": ("paris_c_mm", "paris_n", "threshold_mpa_sqrt_m"),
        "Scatter": ("log10_rate_sd", "paris_n_sd"),
        "Crack-opening law": ("growth_law", *OPENING_LAW_FIELDS),
        "Origin": ("source",),
    }
    folded = ("Scatter", "Crack-opening law")

    class Meta:
        model = Material
        fields = "__all__"
        widgets = {"source": forms.Textarea(attrs={"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        site: Any = self.fields["site"]
        site.queryset = Site.objects.restrict(self.user, Role.ENGINEER)
