"""From an assessment's stored inputs to lifecalc's objects, for every kind of pipe crack."""

from inspections.assessing.case import Case
from inspections.kinds.base import Analysis, Json
from inspections.models.materials import GENERIC_PARIS_CONSTANTS
from lifecalc import Load, LoadStep, Material, Notice, ParisLaw, Pipe
from lifecalc.geometries import Geometry
from lifecalc.growth import Life, closed_form_life, growth_path, integrated_life
from lifecalc.laws import GrowthLaw

GENERIC_CONSTANTS = Notice(
    "generic_growth_constants",
    "The material's growth constants (C = 1e-8, n = 4) are generic, not measured for it. "
    "The Paris life may be wrong by a large factor either way.",
)


def pipe_of(inputs: Json) -> Pipe:
    return Pipe(inputs["segment"]["outer_diameter_mm"], inputs["segment"]["wall_mm"])


def material_of(inputs: Json) -> Material:
    material = inputs["material"]
    return Material(
        material["yield_strength_mpa"],
        material["toughness_mpa_sqrt_m"],
        material["tensile_strength_mpa"],
    )


def paris_law_of(inputs: Json) -> ParisLaw:
    material = inputs["material"]
    threshold = material["threshold_mpa_sqrt_m"] or 0.0
    return ParisLaw(material["paris_c_mm"], material["paris_n"], threshold)


def growth_law_of(inputs: Json) -> GrowthLaw:
    return paris_law_of(inputs)


def load_of(segment: Json) -> Load:
    """A pressure record if there is one, else the blocks, else the single cycle."""
    axial = {
        name: segment[name] or 0.0 for name in ("max_axial_stress_mpa", "min_axial_stress_mpa")
    }
    peak_mpa = segment["max_pressure_mpa"]
    steps = segment["load_blocks"] or [
        {name: segment[name] for name in ("max_pressure_mpa", "min_pressure_mpa")}
    ]
    if spectrum := segment["spectrum"]:
        steps, peak_mpa = spectrum["steps"], max(peak_mpa, spectrum["peak_pressure_mpa"])
    return Load(
        tuple(LoadStep(**{**axial, **step}) for step in steps),
        stated_peak_pressure_mpa=peak_mpa,
        stated_peak_axial_stress_mpa=axial["max_axial_stress_mpa"],
    )


def input_notices(inputs: Json) -> list[Notice]:
    """Warnings about the material's constants and the segment's pressure record."""
    material, spectrum = inputs["material"], inputs["segment"]["spectrum"]
    notices = [Notice(**warning) for warning in spectrum["warnings"]] if spectrum else []
    generic = (material["paris_c_mm"], material["paris_n"]) == GENERIC_PARIS_CONSTANTS
    if generic and material["growth_law"] == "paris":
        notices.append(GENERIC_CONSTANTS)
    return notices


def life_block(life: Life) -> Json:
    return {
        "cycles": life.cycles,
        "unbounded_reason": life.unbounded_reason,
        "curve": {"cycles": list(life.curve_cycles), "sizes_mm": list(life.curve_sizes_mm)},
    }


def analyse_geometry(geometry: Geometry, case: Case) -> Analysis:
    """The limit and the book life of a crack that one size describes."""
    inputs = case.inputs
    load, paris = load_of(inputs["segment"]), paris_law_of(inputs)
    limit = case.capped(geometry.limit(material_of(inputs), load))
    analysis = Analysis(limit, notices=input_notices(inputs))
    if case.start_mm is None:
        return analysis
    life = integrated_life(geometry, growth_law_of(inputs), load, case.start_mm, limit.size_mm)
    closed_form = None
    if life.cycles is not None:
        closed_form = closed_form_life(geometry, paris, load, case.start_mm, limit.size_mm)
    analysis.estimates["paris"] = life.cycles
    analysis.blocks["paris"] = {**life_block(life), "closed_form_cycles": closed_form}
    analysis.unbounded_reason = life.unbounded_reason
    smallest_mm = min(reading.size_mm for reading in case.readings)
    largest_mm = max(limit.size_mm, case.start_mm)
    analysis.path = growth_path(geometry, paris, load, smallest_mm / 2, largest_mm)
    return analysis
