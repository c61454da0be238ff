from django.urls import include, path

from inspections import urls

urlpatterns = [
    path("api/v1/", include((urls.api, "api"))),
    path("", include(urls.pages)),
]
handler404 = "inspections.views.errors.not_found"
