from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

PUBLIC_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def public_data():
    """Path of a public data file, which is not part of the repository."""

    def path_of(name):
        if not (PUBLIC_DATA / name).exists():
            pytest.skip(f"the public data file {name} is not in ../shared/data")
        return PUBLIC_DATA / name

    return path_of
