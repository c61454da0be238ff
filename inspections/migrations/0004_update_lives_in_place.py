from typing import Any

from django.db import migrations, models


def leave_room_in_pages(apps: Any, schema_editor: Any) -> None:
    """PostgreSQL skips the indexes only if a row's new version fits beside the old one."""
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("ALTER TABLE inspections_cracklife SET (fillfactor = 40)")


class Migration(migrations.Migration):
    dependencies = [("inspections", "0003_lives_in_doubt")]

    operations = [
        migrations.AlterField(
            model_name="cracklife", name="changed_at", field=models.DateTimeField(null=True)
        ),
        migrations.RunPython(leave_room_in_pages, migrations.RunPython.noop),
    ]
