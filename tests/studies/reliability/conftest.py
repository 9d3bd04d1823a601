import pytest


@pytest.fixture(autouse=True)
def openturns():
    return pytest.importorskip("openturns", reason="OpenTURNS is not installed: see the extra `reliability`")
