from django.urls import get_resolver
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView


class ApiRoot(APIView):
    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        """Where each resource is, for a client's first look."""
        names = get_resolver().namespace_dict["api"][1].reverse_dict
        routes = [name for name in names if isinstance(name, str) and name.endswith("-list")]
        links = [reverse(f"api:{name}", request=request) for name in [*routes, "schema", "docs"]]
        return Response({link.split("/")[-2]: link for link in sorted(links)})
