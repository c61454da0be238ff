from rest_framework import serializers, viewsets

from inspections.api.base import RestrictedViewSet
from inspections.models import Job


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = ["id", "kind", "site", "state", "progress", "result", "error"]
        fields += ["created_at", "finished_at"]


class JobViewSet(RestrictedViewSet, viewsets.ReadOnlyModelViewSet):
    """Background work that users started. `progress` runs from 0 to 1."""

    queryset = Job.objects.exclude(site=None)
    serializer_class = JobSerializer
    filterset_fields = ["site", "kind", "state"]
