"""Reading figures, tables and files out of the app's replies."""

import base64
import csv
import io

import numpy as np


def values(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def curve(content, name):
    return next(trace for trace in content["figure"]["data"] if trace.get("name") == name)


def parts_of(reply):
    """Every mapping, list and value within a reply. A packed array counts as one value."""
    yield reply
    if isinstance(reply, list) or (isinstance(reply, dict) and "bdata" not in reply):
        for part in reply.values() if isinstance(reply, dict) else reply:
            yield from parts_of(part)


def rows_of(text):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))
