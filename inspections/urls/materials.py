from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.api.materials import MaterialViewSet
from inspections.views import materials

pages = [
    path("materials/", materials.material_list, name="materials"),
    path("materials/new/", materials.create, name="material-create"),
    path("materials/<int:pk>/", materials.detail, name="material"),
    path("materials/<int:pk>/edit/", materials.edit, name="material-edit"),
    path("materials/<int:pk>/delete/", materials.delete, name="material-delete"),
]

_router = SimpleRouter()
_router.register("materials", MaterialViewSet)
api = _router.urls
