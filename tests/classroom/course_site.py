"""A course site on this computer, which treats a page as real ones do."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Site:
    """Serves `pages`, by path. As in Moodle, logging in clears localStorage."""

    def __init__(self):
        self.pages = {"/login": (b"<script>localStorage.clear()</script>", {})}
        self.address = ""

    def upload(self, path, contents, headers=None):
        self.pages[path] = contents, headers or {}
        return self.address + path

    def resource(self, revision, contents):
        """Moodle's address for a file. The revision rises when the teacher saves the resource."""
        return self.upload(f"/pluginfile.php/7/mod_resource/content/{revision}/a.html", contents)


@contextmanager
def serving():
    site = Site()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            contents, headers = site.pages.get(self.path.partition("?")[0], (b"", {}))
            self.send_response(200 if contents else 404)
            for name, value in {"Content-Type": "text/html", **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(contents)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        site.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield site
        server.shutdown()
