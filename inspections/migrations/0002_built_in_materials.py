from django.db import migrations

SOURCE = (
    "Strength and toughness: Residual life of launch-complex pipelines with cracks, "
    "Vooruzhenie i ekonomika, 2025, no. 2(72). The growth constants are generic."
)
# Code, name, yield strength (MPa), toughness (MPa√m).
MATERIALS = [
    ("steel-3", "Steel 3", 300, 27.9),
    ("steel-u8", "Steel U8", 900, 18.0),
    ("steel-25khgsa", "Steel 25KhGSA", 1000, 71.3),
    ("steel-38khgmsf", "Steel 38KhGMSF", 1500, 45.0),
    ("steel-12ni-5cr-3mo", "Vacuum-induction remelted steel, 12 Ni, 5 Cr, 3 Mo", 1300, 255.7),
    ("al-cu-mg", "Al-Cu-Mg", 450, 27.9),
    ("al-zn-mg", "Al-Zn-Mg", 530, 46.5),
    ("ti-6al-4v", "Ti-6Al-4V", 1080, 43.4),
    ("ti-6al-4zn-3mo", "Ti-6Al-4Zn-3Mo (as printed)", 1050, 124.0),
]


def add_materials(apps, schema_editor):
    materials = apps.get_model("inspections", "Material").objects.using(
        schema_editor.connection.alias
    )
    for code, name, yield_strength_mpa, toughness_mpa_sqrt_m in MATERIALS:
        materials.create(
            code=code,
            name=name,
            built_in=True,
            yield_strength_mpa=yield_strength_mpa,
            toughness_mpa_sqrt_m=toughness_mpa_sqrt_m,
            paris_c_mm=1e-8,
            paris_n=4,
            source=SOURCE,
        )


class Migration(migrations.Migration):
    dependencies = [("inspections", "0001_initial")]
    operations = [migrations.RunPython(add_materials)]
