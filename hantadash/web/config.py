"""Settings from the environment. docs/deploying.md describes each."""

import os
import re
from dataclasses import dataclass

from hantadash.inputs import InputError, Number
from hantadash.solvers.pool import core_count


def _whole(name: str, default: int, low: int, high: int) -> int:
    spec = Number(default=default, label=name, low=low, high=high, whole=True)
    return int(spec.read(name, os.environ.get(name) or default))


def _matching(name: str, pattern: str, example: str) -> str:
    value = os.environ.get(name, "").strip()
    if value and not re.fullmatch(pattern, value):
        raise InputError(name, f"{name} must look like {example}.")
    return value


@dataclass(frozen=True)
class Config:
    workers: int
    jobs: int
    job_seconds: int
    job_megabytes: int
    redis_url: str
    # With a slash at both ends.
    prefix: str
    fresh_assets: bool
    stall_seconds: int

    @classmethod
    def from_environment(cls) -> "Config":
        prefix = _matching("HANTADASH_PREFIX", r"[\w./~-]+", "/teaching/hanta/").strip("/")
        return cls(
            workers=_whole("HANTADASH_WORKERS", min(core_count(), 4), 1, 256),
            jobs=_whole("HANTADASH_JOBS", 2, 1, 64),
            job_seconds=_whole("HANTADASH_JOB_SECONDS", 120, 1, 86_400),
            job_megabytes=_whole("HANTADASH_JOB_MEGABYTES", 1024, 256, 1_000_000),
            redis_url=_matching(
                "HANTADASH_REDIS_URL", r"(rediss?|unix)://\S+", "redis://host:6379/0"
            ),
            prefix=f"/{prefix}/" if prefix else "/",
            fresh_assets=bool(_whole("HANTADASH_FRESH_ASSETS", 0, 0, 1)),
            stall_seconds=_whole("HANTADASH_STALL_SECONDS", 20, 1, 3600),
        )
