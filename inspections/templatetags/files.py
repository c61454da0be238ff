from typing import Any

from django import template

from inspections.models import Segment

register = template.Library()

RECORDS_SHOWN = 50


@register.simple_tag
def pressure_records(segment: Segment) -> Any:
    records = segment.pressure_records.select_related("job", "created_by").defer("report")
    return records[:RECORDS_SHOWN]
