"""A real nginx on localhost, in front of a dashboard."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from tests.browser.driving import OTHER_NAME, free_port
from tests.support import unavailable

_CONFIG = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log off;
  client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi;
  scgi_temp_path scgi;
  server {{
    listen 127.0.0.1:{port};
    location {path}/ {{
      proxy_pass http://127.0.0.1:{upstream};
      proxy_http_version 1.1;
      proxy_set_header Upgrade $http_upgrade;
      proxy_set_header Connection "upgrade";
      {host}
      client_max_body_size 200m;
    }}
    location / {{ return 404; }}
  }}
}}
"""


@contextmanager
def behind_nginx(address, folder, *, keeps_host=True):
    """Yields the dashboard's address at the proxy, under another name. Only the path of `address` is passed on."""
    if not (nginx := shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")):
        unavailable("nginx is not installed")
    port, parts = free_port(), urlsplit(address)
    host = "proxy_set_header Host $http_host;" if keeps_host else ""
    text = _CONFIG.format(port=port, path=parts.path, upstream=parts.port, host=host)
    (folder / "nginx.conf").write_text(text.replace("location / { return 404; }", "") if not parts.path else text)
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
        try:
            _wait_for(port, proxy)
            yield f"http://{OTHER_NAME}:{port}{parts.path}"
        finally:
            proxy.terminate()


def _wait_for(port, process):
    while process.poll() is None:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
    raise AssertionError("nginx did not start")
