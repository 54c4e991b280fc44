"""Compressing responses: Brotli where the browser accepts it, else gzip."""

import gzip

import brotli
from flask import Flask, Response, request

ENCODINGS = ("br", "gzip")
# Brotli's quality and gzip's level. docs/deploying.md has the measurements.
_ONCE, _EACH_TIME = {"br": 6, "gzip": 6}, {"br": 2, "gzip": 2}
# A smaller reply fits in one packet as it is.
_SMALLEST = 1000


def accepted_encoding() -> str | None:
    return next((name for name in ENCODINGS if request.accept_encodings[name]), None)


def compress(content: bytes, encoding: str, *, once: bool) -> bytes:
    effort = (_ONCE if once else _EACH_TIME)[encoding]
    if encoding == "br":
        return bytes(brotli.compress(content, quality=effort, lgwin=23 if once else 20))
    return gzip.compress(content, effort, mtime=0)


def compress_replies(server: Flask) -> None:
    """Whatever is made anew for each request, such as the index and the callbacks' answers."""

    @server.after_request
    def compress_reply(response: Response) -> Response:
        if response.status_code != 200 or response.is_streamed or response.content_encoding:
            return response
        response.vary.add("Accept-Encoding")
        content, encoding = response.get_data(), accepted_encoding()
        if encoding and len(content) >= _SMALLEST:
            response.set_data(compress(content, encoding, once=False))
            response.content_encoding = encoding
        return response
