"""Describes the stored results of the vessel-neck model for the schema."""

from typing import Any

from rest_framework import serializers


def _number(help_text: str | None = None) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


def _numbers() -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField())


def _by_percent(help_text: str) -> serializers.DictField:
    return serializers.DictField(child=_number(), help_text=help_text)


class _FiguresSerializer(serializers.Serializer):
    mean_cycles = _number("Of the samples that fail; null if none does.")
    sd_cycles = _number()
    gamma_cycles = _by_percent("The lives that 50, 90, 95 and 99 % outlast; null is unbounded.")
    gamma_error_cycles = _by_percent("Their sampling errors, as one standard error.")
    never_fails_share = serializers.FloatField()
    unbounded_reason = serializers.CharField(allow_null=True)
    resistance_index = _number("Null in a design study.")
    fit = serializers.CharField(allow_null=True, help_text="unique, several or none.")


class NeckBandSerializer(serializers.Serializer):
    cycles = _numbers()
    lower_mm = _numbers()
    median_mm = _numbers()
    upper_mm = _numbers()


class ReliabilitySerializer(serializers.Serializer):
    cycles = _numbers()
    shares = _numbers()


class PastForecastSerializer(serializers.Serializer):
    at_cycles = serializers.FloatField()
    size_mm = serializers.FloatField()
    fit = serializers.CharField()
    resistance_index = serializers.FloatField()
    left_cycles = _by_percent("Percentiles 5, 25, 50, 75 and 95 of the cycles then left.")


class MonteCarloSerializer(_FiguresSerializer):
    cycles = _number("The life that `gamma_percent` of the samples outlast. It may govern.")
    gamma_percent = serializers.FloatField()
    samples = serializers.IntegerField()
    seed = serializers.IntegerField()
    cycles_since_new = _number()
    size_mm = serializers.FloatField(help_text="The median true size, from all readings.")
    speed_factor = serializers.FloatField()
    band = NeckBandSerializer(allow_null=True)
    reliability = ReliabilitySerializer(allow_null=True)
    history = PastForecastSerializer(many=True)


class NominalLifeSerializer(serializers.Serializer):
    resistance_index = serializers.FloatField()
    threshold_size_mm = serializers.FloatField()
    start_size_mm = serializers.FloatField()
    critical_size_mm = serializers.FloatField()
    allowed_size_mm = serializers.FloatField()
    nucleation_cycles = _number()
    growth_cycles = _number()
    life_cycles = _number()


class FittedLawSerializer(serializers.Serializer):
    name = serializers.CharField()
    parameters = serializers.DictField(child=serializers.FloatField())
    ks_distance = serializers.FloatField()


class DriverSerializer(serializers.Serializer):
    name = serializers.CharField()
    below_cycles = _number()
    above_cycles = _number()


class StartFactorLifeSerializer(serializers.Serializer):
    start_factor = serializers.FloatField()
    cycles = _number()


class SimulationWarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class SimulationResultSerializer(_FiguresSerializer):
    mean_nucleation_cycles = _number()
    nominal = NominalLifeSerializer(help_text="One neck from new, at the median index.")
    laws = FittedLawSerializer(many=True, help_text="The best fit first.")
    drivers = DriverSerializer(many=True)
    start_factors = StartFactorLifeSerializer(many=True)
    warnings = SimulationWarningSerializer(many=True)

    def to_representation(self, instance: Any) -> Any:
        return instance


class LifeHistogramSerializer(serializers.Serializer):
    edges_cycles = _numbers()
    shares = _numbers()
    law_shares = serializers.DictField(child=_numbers())
    reliability = _numbers()
    failure_rate_per_cycle = _numbers()


class FrontSerializer(serializers.Serializer):
    cycles = serializers.FloatField()
    sizes_mm = _numbers()


class FanCurveSerializer(serializers.Serializer):
    percentile = serializers.FloatField()
    resistance_index = serializers.FloatField()
    cycles = _numbers()
    sizes_mm = _numbers()


class SimulationCurvesSerializer(serializers.Serializer):
    distribution = LifeHistogramSerializer(allow_null=True)
    fan = FanCurveSerializer(many=True)
    front_angles_deg = _numbers()
    fronts = FrontSerializer(many=True)
