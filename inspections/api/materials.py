from rest_framework import serializers

from inspections.api.base import InputViewSet, ModelSerializer
from inspections.models import Material


class MaterialSerializer(ModelSerializer):
    parent_fields = ("site",)
    generic_constants = serializers.BooleanField(read_only=True)

    class Meta:
        model = Material
        exclude = ["owner"]

    def new_instance(self) -> Material:
        return Material(owner=self.context["request"].user)


class MaterialViewSet(InputViewSet):
    """Changing a material takes the engineer role at every site that uses it."""

    queryset = Material.objects.all()
    serializer_class = MaterialSerializer
    filterset_fields = ["code", "site", "built_in"]
