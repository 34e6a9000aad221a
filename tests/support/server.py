"""A release-shaped zip, and a server on loopback to get it from."""

import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from zipfile import ZipFile

from tests.support.training import DEMO_DEV, DEMO_TRAIN

FOLDER = "CorefUD-1.4-public/data/CorefUD_Czech-PDT"


def zipped(members):
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def release_zip():
    """The demo corpus under Czech-PDT's file names."""
    files = {"train": DEMO_TRAIN, "dev": DEMO_DEV}
    return zipped({f"{FOLDER}/cs_pdt-corefud-{split}.conllu": path.read_bytes() for split, path in files.items()})


@contextmanager
def serving(content, drops=0, status=200):
    """Yields the address and the list of requests. The first ``drops`` answers break off halfway."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if len(requests) <= drops else content)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/release.zip", requests
        finally:
            server.shutdown()
