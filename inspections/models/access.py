"""Roles, and the one filter that enforces them."""

from typing import Any, Self, TypeVar

from django.apps import apps
from django.db import models

_Model = TypeVar("_Model", bound=models.Model)
# A signed-in user. Django types a request's user as possibly anonymous.
Actor = Any


class Role(models.TextChoices):
    """In rising order: each role may do all that the ones before it may."""

    VIEWER = "viewer"
    INSPECTOR = "inspector"
    ENGINEER = "engineer"
    MANAGER = "manager"

    def and_above(self) -> list[str]:
        return Role.values[Role.values.index(self.value) :]


def site_ids(user: Actor, role: Role = Role.VIEWER) -> models.QuerySet:
    memberships = apps.get_model("inspections", "Membership").objects
    return memberships.filter(user=user.pk, role__in=role.and_above()).values("site_id")


class RestrictedQuerySet(models.QuerySet[_Model]):
    """For models whose `site_path` is the lookup that leads to their site."""

    def restrict(self, user: Actor, role: Role = Role.VIEWER) -> Self:
        """The rows on which `user` holds at least `role`. Administrators hold every role."""
        if user.is_superuser:
            return self.all()
        site_path = self.model.site_path  # type: ignore[attr-defined]
        return self.filter(**{f"{site_path}__in": site_ids(user, role)})

    def choosable_by(self, user: Actor) -> Self:
        """The rows that a form or a request of this user may refer to."""
        return self.restrict(user)


def may(user: Actor, role: Role, row: Any) -> bool:
    return bool(
        user.is_superuser or type(row).objects.restrict(user, role).filter(pk=row.pk).exists()
    )
