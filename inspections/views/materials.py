from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.forms.materials import MaterialForm
from inspections.models import Actor, Material, Role
from inspections.views import common
from inspections.views.common import permitted


def material_list(request: HttpRequest) -> HttpResponse:
    materials = common.page_of(request, Material.objects.restrict(request.user))
    return render(request, "materials/list.html", {"materials": materials})


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    material = permitted(request, Material, pk)
    context = {"material": material, "history": common.change_history(material)}
    return render(request, "materials/detail.html", context)


def create(request: HttpRequest) -> HttpResponse:
    owner: Actor = request.user
    return common.edit_page(request, MaterialForm, Material(owner=owner), "New material")


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    material = permitted(request, Material, pk, Role.ENGINEER)
    title = f"Edit {material.name}"
    return common.edit_page(request, MaterialForm, material, title, delete_route="material-delete")


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    material = permitted(request, Material, pk, Role.ENGINEER)
    return common.delete_page(request, material, "materials", "Segments or vessels still use it.")
