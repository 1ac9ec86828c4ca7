from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def project():
    """The path of one of the small projects on which a release once went wrong."""
    return lambda name: Path(__file__).parent / "projects" / f"{name}.toml"
