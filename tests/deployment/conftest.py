import os

import pytest

from tests.helpers.serving import on_path


@pytest.fixture
def program():
    """The path of a server that the test needs. Without it the test skips, but in CI it fails."""

    def find(name):
        path = on_path(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find
