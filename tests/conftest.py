import os
import tempfile

import pytest

from hantadash.solvers.jit import KERNEL_FOLDER


@pytest.fixture(scope="session")
def fresh_cache():
    """Makes the environment for a server with no cached results, but with kernels compiled."""
    from hantadash.solvers.warm_up import warm_up

    warm_up()
    with tempfile.TemporaryDirectory() as parent:

        def make():
            root = tempfile.mkdtemp(dir=parent)
            os.symlink(KERNEL_FOLDER, f"{root}/{KERNEL_FOLDER.name}")  # noqa: PTH211
            return {"HANTADASH_CACHE_DIR": root}

        yield make
