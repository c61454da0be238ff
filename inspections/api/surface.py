"""Describes colonies and the surface-crack parts of a result for the schema."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.models.fields import LARGEST_SIZE_MM, SMALLEST_SIZE_MM
from lifecalc.surface.colony import MAX_COUNT


def _spacing(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(
        min_value=SMALLEST_SIZE_MM,
        max_value=LARGEST_SIZE_MM,
        required=False,
        allow_null=True,
        help_text=help_text,
    )


def _numbers(help_text: str | None = None) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=help_text)


class ColonySerializer(serializers.Serializer):
    rows = serializers.IntegerField(min_value=1, max_value=MAX_COUNT)
    cracks_per_row = serializers.IntegerField(min_value=1, max_value=MAX_COUNT)
    spacing_along_mm = _spacing("Between centres in a row. Needed with several cracks per row.")
    spacing_across_mm = _spacing("Between rows. Needed with several rows.")
    credit_shielding = serializers.BooleanField(required=False)


@extend_schema_field(ColonySerializer)
class ColonyField(serializers.JSONField):
    """The crack's own validation checks it."""


class AssessmentPointSerializer(serializers.Serializer):
    lr = serializers.FloatField()
    kr = serializers.FloatField()
    allowed_kr = serializers.FloatField(help_text="The assessment line at this Lr.")
    cutoff_lr = serializers.FloatField()


class ColonyIntensitySerializer(serializers.Serializer):
    """At the peak load, and as a factor on a lone crack's K."""

    deepest_factor = serializers.FloatField()
    surface_factor = serializers.FloatField()
    deepest_mpa_sqrt_m = serializers.FloatField()
    surface_mpa_sqrt_m = serializers.FloatField()


class ColonyResultSerializer(serializers.Serializer):
    lambda_along = serializers.FloatField()
    lambda_across = serializers.FloatField()
    merged = serializers.BooleanField()
    merges_at_depth_mm = serializers.FloatField(allow_null=True)
    merges_after_cycles = serializers.FloatField(allow_null=True)
    k_i_inner = ColonyIntensitySerializer()
    k_i_end = ColonyIntensitySerializer()
    k_ii = ColonyIntensitySerializer()
    k_i_for_life = ColonyIntensitySerializer()


class SurfacePathSerializer(serializers.Serializer):
    cycles = _numbers("Empty if the crack does not grow to its limit.")
    depths_mm = _numbers()
    lengths_mm = _numbers()
    lr = _numbers()
    kr = _numbers()


class SurfaceSerializer(serializers.Serializer):
    depth_mm = serializers.FloatField(help_text="The greatest measured.")
    length_mm = serializers.FloatField(help_text="The greatest measured.")
    assessed_length_mm = serializers.FloatField(help_text="Longer if a/c > 2 or the row merged.")
    aspect_ratio = serializers.FloatField(help_text="a/c, as assessed.")
    peak_stress_mpa = serializers.FloatField()
    stress_range_mpa = serializers.FloatField(help_text="Equivalent, under the Paris exponent.")
    k_deepest_mpa_sqrt_m = serializers.FloatField(help_text="At the peak load.")
    k_surface_mpa_sqrt_m = serializers.FloatField(help_text="At the peak load.")
    delta_k_deepest_mpa_sqrt_m = serializers.FloatField()
    delta_k_surface_mpa_sqrt_m = serializers.FloatField()
    final_length_mm = serializers.FloatField(help_text="The full length at the limit.")
    leak_before_break = serializers.BooleanField(allow_null=True, help_text="Axial cracks only.")
    through_wall_length_mm = serializers.FloatField(allow_null=True)
    through_wall_critical_length_mm = serializers.FloatField(allow_null=True)
    colony = ColonyResultSerializer(allow_null=True)
    path = SurfacePathSerializer()
