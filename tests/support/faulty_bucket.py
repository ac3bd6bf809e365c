"""Just enough of S3 to misbehave in ways that an emulator does not."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class FaultyBucket(ThreadingHTTPServer):
    """`faults` has the replies that come before the usual ones. None is no reply at all."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.faults = [], []
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def handle_error(self, *_):
        """A client that gives up on a write hangs up on its other parts."""

    def server_close(self):
        self.closing.set()
        self.shutdown()
        super().server_close()


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        self.rfile.read(int(self.headers.get("content-length", 0)))
        self.server.requests.append(f"{self.command} {self.path}")
        reply = self.server.faults.pop(0) if self.server.faults else self.usual()
        if reply is None:
            self.server.closing.wait()
            return
        status, text = reply
        body = (f"<Error><Code>{text}</Code></Error>" if status >= 400 else text).encode()
        self.send_response(status)
        self.send_header("content-length", str(len(body)))
        self.send_header("content-range", f"bytes 0-{len(body) - 1}/{len(body)}")
        self.send_header("etag", "1")
        self.send_header("last-modified", "Thu, 01 Jan 2026 00:00:00 GMT")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = answer  # noqa: N815

    def usual(self):
        query = self.path.partition("?")[2]
        if query.startswith("delete"):
            return 400, "InvalidArgument"  # It has no bulk delete.
        if query.startswith("uploads"):
            return 200, "<Result><UploadId>1</UploadId></Result>"
        if self.command == "POST":
            return 200, "<Result><ETag>1</ETag></Result>"
        return (206, "data") if self.command == "GET" else (200, "")

    def log_message(self, *_):
        pass
