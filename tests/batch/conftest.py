import pytest
from batch_plugins import ArrayClay, Clay, Faulty, Guarded, Prandtl
from zelnet._registry import registry


@pytest.fixture
def install(monkeypatch):
    """Make a method known for one test only."""
    registry.discover()

    def add(method):
        monkeypatch.setitem(registry.by_name, method.name, method)
        return method.name

    return add


@pytest.fixture(autouse=True)
def plugins(install):
    for method in (Prandtl, Clay, ArrayClay, Guarded, Faulty):
        install(method())
