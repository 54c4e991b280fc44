"""deploy/nginx.conf, with stand-ins on loopback for the replicas and for Docker's name server."""

import socket
import struct
import threading
import urllib.request
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from socketserver import BaseRequestHandler, UDPServer

from tests.helpers.serving import answers, free_port, running, wait_until

SITE = Path(__file__).parents[2] / "deploy" / "nginx.conf"


class Replica(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(f"{self.server.server_address[0]} {self.path}".encode())

    def log_message(self, *unused):
        pass


class Names(BaseRequestHandler):
    """Answers every question with the server's `addresses`."""

    def handle(self):
        (query, line), addresses = self.request, self.server.addresses
        head = query[:2] + struct.pack(">5H", 0x8180, 1, len(addresses), 0, 0)
        record = struct.pack(">3HIH", 0xC00C, 1, 1, 600, 4)
        records = b"".join(record + socket.inet_aton(address) for address in addresses)
        line.sendto(head + query[12:] + records, self.client_address)


@contextmanager
def in_a_thread(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def reply(url):
    with suppress(OSError), urllib.request.urlopen(url, timeout=5) as response:
        return response.read().decode()
    return ""


def test_nginx_follows_the_replicas_and_passes_a_long_link(program, tmp_path):
    port, inner, names = free_port(), free_port(), UDPServer(("127.0.0.1", 0), Names)
    names.addresses = ["127.0.0.1"]
    site = SITE.read_text()
    for theirs, ours in {
        "app:8050": f"localhost:{inner}",
        "listen 8080": f"listen 127.0.0.1:{port}",
        "127.0.0.11": f"127.0.0.1:{names.server_address[1]}",
        "valid=5s": "valid=1s",
    }.items():
        site = site.replace(theirs, ours)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {tmp_path}/{kind};" for kind in kinds)
    head = f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}"
    (tmp_path / "nginx.conf").write_text(f"{head} http {{ access_log off; {folders} {site} }}")
    origin = f"http://127.0.0.1:{port}"
    url, link = f"{origin}/hanta/", f"{origin}/hanta/embed?pin1=order%3D".ljust(8190, "0")
    nginx = [program("nginx"), "-e", "stderr", "-c", tmp_path / "nginx.conf"]
    with in_a_thread(names), running(nginx):
        with in_a_thread(HTTPServer(("127.0.0.1", inner), Replica)):
            wait_until(lambda: answers(url))
            assert reply(link) == f"127.0.0.1 {link.removeprefix(origin)}"
        with in_a_thread(HTTPServer(("127.0.0.2", inner), Replica)):
            names.addresses = ["127.0.0.1", "127.0.0.2"]
            wait_until(lambda: reply(url), 10)
            # The first is still listed, and is passed over.
            assert {reply(url) for _ in range(4)} == {"127.0.0.2 /hanta/"}
