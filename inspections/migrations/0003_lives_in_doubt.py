from typing import Any

from django.db import migrations, models

DOUBTFUL_CODES = {
    *("cycling_faster_than_stated", "short_record", "block_axial_stress_dropped"),
    *("unexplained_growth", "length_outruns_depth", "thick_wall", "stress_above_yield"),
    *("stress_past_yield", "beyond_shape_table", "outside_shape_table", "length_out_of_range"),
    *("colony_close_spacing", "front_reaches_toughness"),
}


def mark_stored_lives(apps: Any, schema_editor: Any) -> None:
    lives = apps.get_model("inspections", "CrackLife").objects
    with_life_left = lives.exclude(size_mm=None).exclude(remaining_cycles=0)
    for crack_id, warnings in list(
        with_life_left.values_list("pk", "assessment__result__warnings")
    ):
        if DOUBTFUL_CODES & {warning["code"] for warning in warnings or ()}:
            lives.filter(pk=crack_id).update(in_doubt=True)


class Migration(migrations.Migration):
    dependencies = [("inspections", "0002_built_in_materials")]

    operations = [
        migrations.AddField(
            model_name="cracklife",
            name="in_doubt",
            field=models.BooleanField(
                default=False, help_text="A warning says that the real life may be shorter."
            ),
        ),
        migrations.RunPython(mark_stored_lives, migrations.RunPython.noop),
    ]
