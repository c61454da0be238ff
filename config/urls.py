from django.urls import include, path

from inspections import urls

urlpatterns = [
    path("", include(urls.pages)),
    path("api/v1/", include((urls.api, "api"))),
]
handler404 = "inspections.views.errors.not_found"
