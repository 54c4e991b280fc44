"""Settings from the environment. docs/deploying.md describes each."""

import os
from dataclasses import dataclass

from hantadash.inputs import Number
from hantadash.solvers.pool import core_count


def _whole(name: str, default: int, high: int) -> int:
    spec = Number(default=default, label=name, low=1, high=high, whole=True)
    return int(spec.read(name, os.environ.get(name) or default))


@dataclass(frozen=True)
class Config:
    workers: int
    jobs: int
    job_seconds: int

    @classmethod
    def from_environment(cls) -> "Config":
        return cls(
            workers=_whole("HANTADASH_WORKERS", min(core_count(), 4), 256),
            jobs=_whole("HANTADASH_JOBS", 2, 64),
            job_seconds=_whole("HANTADASH_JOB_SECONDS", 120, 86_400),
        )
