"""Calling the Dash callbacks as the page does, for the tests and the benchmarks."""

import base64
import json
import zlib

import numpy as np

ROUTE = "_dash-update-component"


def callback_body(channel, request):
    return {
        "output": f"{channel}-reply.data",
        "outputs": {"id": f"{channel}-reply", "property": "data"},
        "inputs": [{"id": f"{channel}-request", "property": "data", "value": request}],
        "changedPropIds": [f"{channel}-request.data"],
    }


def reply_in(answer, channel):
    """With what the callback put in other components, by their ids, under "set"."""
    return answer["response"][f"{channel}-reply"]["data"] | {"set": answer.get("sideUpdate", {})}


class FilmPart:
    """Unpacks a part of a film by the format that figures/shared/film_encoding.py describes."""

    def __init__(self, text):
        head, _, self._tail = zlib.decompress(base64.b64decode(text)).partition(b"\0")
        part = json.loads(head)
        self.scenes, self._reels = part["scenes"], [self._values(r) for r in part["reels"]]

    def _values(self, reel):
        count = int(np.prod(reel["shape"]))
        low, high = np.frombuffer(self._tail, "u1", 2 * count, reel["offset"]).reshape(2, -1)
        folded = low + 256 * high.astype(int)
        steps = np.where(folded % 2, -(folded + 1) // 2, folded // 2).reshape(reel["shape"][0], -1)
        levels = steps.cumsum(axis=1).cumsum(axis=0).astype(np.int16)
        values = np.where(levels == -32768, np.nan, levels * np.array(reel["units"])[:, None])
        return (10**values if reel["log"] else values).reshape(reel["shape"])

    def _filled(self, template, at):
        if isinstance(template, list):
            return [self._filled(item, at) for item in template]
        if not isinstance(template, dict):
            return template
        if "each" in template or "reel" in template:
            return (template.get("each") or self._reels[template["reel"]])[at]
        return {key: self._filled(item, at) for key, item in template.items()}

    def stops(self, scene):
        return self.scenes[scene]["stops"]

    def at(self, scene, stop):
        return self._filled(self.scenes[scene]["value"], self.stops(scene).index(stop))
