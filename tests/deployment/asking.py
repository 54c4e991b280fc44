"""Calling a callback of a real server."""

import json
import urllib.request

from tests.helpers.calling import ROUTE, callback_body, reply_in


def ask(url, channel, **request):
    body = json.dumps(callback_body(channel, request)).encode()
    sent = urllib.request.Request(url + ROUTE, body, {"Content-Type": "application/json"})
    with urllib.request.urlopen(sent, timeout=30) as response:
        return reply_in(json.load(response), channel)
