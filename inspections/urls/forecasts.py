from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.api.forecasts import RecalibrationViewSet, SiblingPriorViewSet
from inspections.views import forecasts

pages = [
    path("sites/<int:pk>/recalibrate/", forecasts.recalibrate, name="site-recalibrate"),
    path(
        "assessments/<int:pk>/hindsight/", forecasts.earlier_forecasts, name="assessment-hindsight"
    ),
]

_router = SimpleRouter()
_router.register("sites", RecalibrationViewSet, basename="site")
_router.register("sibling-priors", SiblingPriorViewSet, basename="sibling-prior")
api = _router.urls
