"""Start ``tslit lab`` on loopback, and run a notebook in it."""

import os
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.request import ProxyHandler, Request, build_opener

OFFLINE = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
fetch = build_opener(ProxyHandler({})).open


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(address, process, patience=180):
    """The body of ``address``, once ``process`` serves it."""
    end = time.monotonic() + patience
    while time.monotonic() < end and process.poll() is None:
        with suppress(OSError):
            return fetch(address).read()
        time.sleep(0.3)
    raise RuntimeError(f"{process.args} did not serve {address}")


@contextmanager
def lab(home, tslit=(sys.executable, "-m", "tslit")):
    """Yield an address with ``{}`` for the path. All of Jupyter's files stay under ``home``."""
    port, token = free_port(), secrets.token_hex()
    command = [*tslit, "lab", "--no-browser", f"--port={port}", "--", "--allow-root", *OFFLINE]
    command += ["--ip=127.0.0.1", "--ServerApp.port_retries=0", "--expose-app-in-browser"]
    folders = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    address = f"http://127.0.0.1:{port}/{{}}?token={token}"
    process = subprocess.Popen(
        command, cwd=home, env=os.environ | folders | {"JUPYTER_TOKEN": token}
    )
    try:
        wait_for(address.format("api/status"), process)
        yield address
    finally:
        with suppress(OSError):
            fetch(Request(address.format("api/shutdown"), b""))
        process.wait(60)


def open_notebook(browser, address, name):
    """Open a page and wait for its kernel. The window is tall enough that Lab draws every cell."""
    tab = browser.new_page(viewport={"width": 1200, "height": 30_000})
    tab.set_default_timeout(180_000)
    # Without the reset, Lab also reopens every notebook that an earlier tab had open.
    tab.goto(address.format(f"lab/tree/{name}.ipynb") + "&reset")
    tab.wait_for_function(
        """name => {
            const context = window.jupyterapp?.shell.currentWidget?.sessionContext;
            return context?.path === name && context.session?.kernel?.status === "idle";
        }""",
        arg=f"{name}.ipynb",
    )
    return tab


def run_all(tab):
    tab.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
