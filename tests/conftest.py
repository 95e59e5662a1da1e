import pytest
from hypothesis import HealthCheck, settings

from metachaos.reading.section import DEFINED

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("quick")


@pytest.fixture
def new_kinds():
    """Forgets the kinds that a test defines."""
    yield
    DEFINED[:] = [section for section in DEFINED if "<locals>" not in section.__qualname__]
