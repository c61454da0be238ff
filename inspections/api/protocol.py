"""How every REST request is authenticated, parsed, throttled, paged and refused."""

import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import ValidationError as ModelValidationError
from django.db.models import ProtectedError
from knox import auth
from rest_framework import exceptions, pagination, parsers, serializers, throttling, views
from rest_framework.request import Request
from rest_framework.response import Response

MOST_PER_PAGE = 1000


class TokenAuthentication(auth.TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():
            raise exceptions.AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)

    def _cleanup_token(self, auth_token: Any) -> bool:
        """Our tokens do not expire, which saves a query on every request."""
        return auth_token.expiry is not None and super()._cleanup_token(auth_token)


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None


class PerMinuteThrottle(throttling.BaseThrottle):
    """A counter per user and minute. DRF's own throttle copies a list of every recent request."""

    def allow_request(self, request: Request, view: Any) -> bool:
        key = f"requests:{request.user.pk}:{int(time.time() // 60)}"
        cache.add(key, 0, timeout=120)
        return cache.incr(key) <= settings.API_REQUESTS_PER_MINUTE

    def wait(self) -> float:
        return 60 - time.time() % 60


class Pagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = MOST_PER_PAGE


class InUseError(exceptions.APIException):
    status_code = 409
    default_detail = "Other records depend on this one, so it cannot be deleted."


def exception_handler(error: Exception, context: Any) -> Response | None:
    if isinstance(error, ModelValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    elif isinstance(error, ProtectedError):
        error = InUseError()
    return views.exception_handler(error, context)
