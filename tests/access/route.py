from collections.abc import Callable
from dataclasses import dataclass

ANYONE, SIGNED_IN = "anyone", "signed in"


@dataclass(frozen=True)
class Route:
    """A route, a method and the least role that may use them.

    `target(plant)` gives the row whose id goes in the address (or a tuple of arguments), and
    `body(plant)` a valid request body. Outsiders get `outsider_status`.
    """

    name: str
    method: str
    role: str
    target: Callable | None = None
    body: Callable | None = None
    query: str = ""
    multipart: bool = False
    outsider_status: int = 404

    def __str__(self):
        return f"{self.method} {self.name}"


def form_page(name, role, target=None):
    """Both methods of a form. An empty POST shows the form again, once access is granted."""
    return [Route(name, "GET", role, target), Route(name, "POST", role, target)]


def resource(name, target, body, role="engineer", delete_role=None):
    """The routes of an editable REST resource whose body names a parent at the plant's site."""
    return [
        Route(f"api:{name}-list", "GET", SIGNED_IN),
        Route(f"api:{name}-list", "POST", role, body=body, outsider_status=400),
        Route(f"api:{name}-detail", "GET", "viewer", target),
        Route(f"api:{name}-detail", "PUT", role, target, body),
        Route(f"api:{name}-detail", "PATCH", role, target),
        Route(f"api:{name}-detail", "DELETE", delete_role or role, target),
    ]
