import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import browser, services
from tests.support.plant import Plant
from tests.support.running import running_app

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
PUBLIC_DATA = Path(os.environ.get("FLAWTRACK_TEST_PUBLIC_DATA", _BESIDE_THE_CHECKOUT))


@pytest.fixture(scope="session")
def public_data():
    """Path of a public data file, which is not part of the repository."""

    def path_of(name):
        if not (PUBLIC_DATA / name).exists():
            pytest.skip(f"{name} is not distributed; set FLAWTRACK_TEST_PUBLIC_DATA")
        return PUBLIC_DATA / name

    return path_of


@pytest.fixture
def plant(db):
    return Plant()


def _skip_unless_in_ci(reason):
    if reason and os.environ.get("FLAWTRACK_TEST_REQUIRE_ALL"):
        pytest.fail(reason)
    if reason:
        pytest.skip(reason)


@pytest.fixture(scope="session")
def needs_services():
    _skip_unless_in_ci(services.missing_service())


@pytest.fixture(scope="session")
def needs_chromium():
    _skip_unless_in_ci(None if browser.CHROMIUM else "Chromium is not installed")


@pytest.fixture(scope="session")
def demo_app(needs_chromium):
    """The application with the demo plant, in real processes, shared by the browser tests."""
    with running_app("embedded", "--demo") as app:
        services.wait_until(
            lambda: not app.get("life-estimates/", state="pending")["results"], "the demo's results"
        )
        yield app


@pytest.fixture
def page(demo_app):
    """Chromium, signed in. A console error or a request that leaves the host fails the test."""
    with browser.signed_in_page(demo_app) as page:
        yield page
        assert page.faults == []


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In a parallel run, one process takes all the tests that share the demo application."""
    for item in items:
        if "demo_app" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("demo"))
