"""Routes by feature. Each module lists its `pages` and its `api` routes."""

from inspections.urls import (
    accounts,
    files,
    fleet,
    forecasts,
    materials,
    planning,
    reports,
    vessels,
)

_FEATURES = (fleet, accounts, materials, vessels, forecasts, planning, files, reports)

pages = [route for feature in _FEATURES for route in feature.pages]
api = [route for feature in _FEATURES for route in feature.api]
