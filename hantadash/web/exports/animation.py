"""The map as a file: one frame as a PNG, or all of them as a GIF."""

import io
from collections.abc import Mapping
from typing import Any

from hantadash.analysis.progress import Progress
from hantadash.inputs import InputError
from hantadash.web.exports.movie_frames import MovieFrames
from hantadash.web.jobs.scheduler import Jobs
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.registry import PANELS
from hantadash.web.replies.frames import best_so_far, tasks_of
from hantadash.web.view.view import View

# In milliseconds. It rests on the last frame before it starts again.
_FRAME, _REST = 80, 1500


def _png(movie: Mapping[str, Any], warning: str, frame: int, _: Progress) -> bytes:
    MovieFrames(movie, warning, zoom=3).picture(frame).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _gif(movie: Mapping[str, Any], warning: str, progress: Progress) -> bytes:
    frames, count, pictures = MovieFrames(movie, warning), len(movie["t"]), []
    for frame in range(count):
        progress(frame / count)
        pictures.append(frames.picture(frame))
    pictures[0].save(
        file := io.BytesIO(),
        "GIF",
        save_all=True,
        append_images=pictures[1:],
        duration=[*[_FRAME] * (count - 1), _REST],
        loop=0,
        optimize=False,
    )
    return file.getvalue()


def map_file(view: View, frame: int | None, jobs: Jobs) -> bytes | None:
    """With no frame, the GIF. None while it is being made."""
    PANELS["land"].check(view.scenario)
    _, seen, waiting = best_so_far(tasks_of(PANELS["land"], view)[-1:], jobs)
    if waiting:
        return None
    if frame is None:
        task = Task(_gif, (seen.movie, seen.warning))
    elif 0 <= frame < len(seen.t):
        task = Task(_png, (seen.movie, seen.warning, int(frame)))
    else:
        raise InputError("request", f"frame must be from 0 to {len(seen.t) - 1}.")
    _, made, waiting = best_so_far([task], jobs)
    return None if waiting else bytes(made)
