"""A stand-in on localhost for the server of the public data, which can misbehave on request."""

import hashlib
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.data.samples import write_layout


@dataclass
class Answer:
    """A mishap that is a whole answer of its own."""

    status: int
    headers: dict = field(default_factory=dict)
    body: bytes = b""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.rsplit("/", 1)[-1]
        server.requests.append((name, self.headers["Range"]))
        mishap = server.mishaps[name].pop(0) if server.mishaps.get(name) else None
        content = server.files.get(self.path)
        if isinstance(mishap, Answer):
            return self.give(mishap)
        if content is None or isinstance(mishap, int):
            return self.send_error(mishap or 404)
        tag = f'"{hashlib.sha256(content).hexdigest()}"'
        unchanged = self.headers["If-Range"] in (None, tag) or mishap == "ignores If-Range"
        resumes = self.headers["Range"] and unchanged and mishap != "no ranges"
        start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-")) if resumes else 0
        self.send_response(200 if not resumes else 206 if start < len(content) else 416)
        if resumes:
            extent = f"{start}-{len(content) - 1}" if start < len(content) else "*"
            self.send_header("Content-Range", f"bytes {extent}/{len(content)}")
        if server.has_tags:
            self.send_header("ETag", tag)
        if mishap != "no length":
            self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.wfile.write(content[start : start + 100] if mishap in ("cut", "stall") else content[start:])
        if mishap == "stall":
            server.closing.wait()
        return None

    def give(self, answer):
        self.send_response(answer.status)
        for name, value in {"Content-Length": len(answer.body), **answer.headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer.body)

    def log_message(self, *arguments):
        pass


@contextmanager
def public_server(folder):
    """Yields a server with `url`, `files` by path, the `requests` so far, and `mishaps` to queue by file name."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    server.url, server.requests, server.mishaps = f"http://127.0.0.1:{server.server_port}/", [], {}
    server.closing, server.files, server.has_tags = threading.Event(), {}, True
    for path in write_layout(folder, prefix="eval_").glob("*/*.json"):
        half = "training" if "build" in path.parent.name else "evaluation"
        server.files[f"/almrrc2021-data-{half}/{path.parent.name}/{path.name}"] = path.read_bytes()
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        server.server_close()
