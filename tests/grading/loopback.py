"""A real JupyterHub on the loopback interface, with all its files in one folder."""

import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from pathlib import Path

import nbformat
import psutil

import tslit

PATIENCE = 240  # seconds, for a busy machine
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def environment(home, settings):
    """Variables that keep Jupyter to ``home``, and make ``settings`` the system-wide folder."""
    return {
        "HOME": str(home),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        "PYTHONPATH": str(Path(tslit.__file__).parents[1]),
        "JUPYTER_CONFIG_PATH": str(settings),
        "LANG": "C.UTF-8",
    }


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if condition():
                return
        time.sleep(0.2)
    raise TimeoutError(f"{what} did not start")


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [each.getsockname()[1] for each in sockets]


class Client:
    def __init__(self, url, token):
        self.url, self.token = url, token

    def ask(self, path, body=None, method=None):
        data = None if body is None else json.dumps(body).encode()
        headers = {"Authorization": f"token {self.token}"}
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        with _OPENER.open(request, timeout=PATIENCE) as response:
            return json.loads(response.read() or "null")


class User(Client):
    """The requests that JupyterLab makes for a student."""

    def assignments(self, course):
        reply = self.ask(f"assignments?course_id={urllib.parse.quote(course)}")
        assert reply["success"], reply["value"]
        return reply["value"]

    def press(self, button, course, name):
        return self.ask(f"assignments/{button}", {"course_id": course, "assignment_id": name})

    def open(self, path):
        model = self.ask(f"api/contents/{urllib.parse.quote(path)}")
        content = model["content"]
        return nbformat.from_dict(content) if model["type"] == "notebook" else content

    def save(self, path, notebook):
        self.ask(f"api/contents/{path}", {"type": "notebook", "content": notebook}, "PUT")


class Hub(Client):
    def __init__(self, folder, settings):
        public, proxy, hub = free_ports(3)
        super().__init__(f"http://127.0.0.1:{public}/", secrets.token_hex(16))
        self.folder, self.environment = folder, environment(folder, settings)
        self.password = secrets.token_hex(16)
        scopes = ["admin:users", "admin:servers", "tokens"]
        config = {
            "JupyterHub": {
                "bind_url": self.url,
                "hub_bind_url": f"http://127.0.0.1:{hub}",
                "authenticator_class": "dummy",
                "spawner_class": "simple",
                "services": [{"name": "test", "api_token": self.token}],
                "load_roles": [{"name": "test", "services": ["test"], "scopes": scopes}],
                "tornado_settings": {"slow_spawn_timeout": 0},
            },
            "DummyAuthenticator": {"password": self.password},
            "ConfigurableHTTPProxy": {"api_url": f"http://127.0.0.1:{proxy}"},
            "Spawner": {
                "args": [
                    "--allow-root",
                    "--LabApp.extension_manager=readonly",
                    "--LabApp.news_url=None",
                    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
                ],
                "env_keep": list(self.environment),
                "http_timeout": PATIENCE,
                "start_timeout": PATIENCE,
            },
            "SimpleLocalProcessSpawner": {"home_dir_template": f"{folder}/{{username}}"},
        }
        folder.mkdir()
        (folder / "hub.json").write_text(json.dumps(config))

    def __enter__(self):
        with (self.folder / "hub.log").open("w") as log:
            self.process = psutil.Popen(
                [sys.executable, "-m", "jupyterhub", "-f", "hub.json"],
                cwd=self.folder,
                env=self.environment,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        return self

    def __exit__(self, failure, *_):
        # The proxy and the servers are in sessions of their own, and would outlive the hub.
        if self.process.poll() is None:
            self.process.suspend()
            family = [*self.process.children(recursive=True), self.process]
            for process in family:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()
        if failure:
            print((self.folder / "hub.log").read_text()[-8000:])

    def spawn(self, *names):
        def answers():
            assert self.process.poll() is None, "the hub has stopped"
            return self.ask("hub/api/")

        wait_for(answers, "The hub")
        self.ask("hub/api/users", {"usernames": names})
        for name in names:
            self.ask(f"hub/api/users/{name}/server", {})

    def user(self, name):
        def is_ready():
            servers = self.ask(f"hub/api/users/{name}")["servers"]
            assert servers, f"the server of {name} has stopped"
            return servers[""]["ready"]

        wait_for(is_ready, f"The server of {name}")
        token = self.ask(f"hub/api/users/{name}/tokens", {})["token"]
        return User(f"{self.url}user/{name}/", token)
