from pathlib import Path

import pytest


@pytest.fixture
def build(request: pytest.FixtureRequest) -> Path:
    """The build directory that twister passes; the tests start the emulator themselves."""
    return Path(request.config.getoption("--build-dir"))
