"""Try an installed ``tslit`` away from the checkout: python -m tests.browser.installed COMMAND"""

import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

from tests.browser import jupyter

PAGE = "02-stationary-series/sample-acf"


def main(tslit):
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        subprocess.run([tslit, "build", "--out", "site"], cwd=home, check=True)
        page = (home / f"site/{PAGE}.html").read_bytes()
        assert b'class="explorer"' in page
        (wheel,) = home.glob("site/tslit-*.whl")
        with ZipFile(wheel) as archive:
            names = archive.namelist()
        assert "tslit/coursework/practice/project.txt" in names
        assert not any(name.startswith("tslit/_book") for name in names)

        port = jupyter.free_port()
        server = subprocess.Popen([tslit, "serve", "--no-browser", f"--port={port}"], cwd=home)
        try:
            assert jupyter.wait_for(f"http://127.0.0.1:{port}/{PAGE}.html", server) == page
        finally:
            server.terminate()

        with jupyter.lab(home, [tslit]) as address:
            assert b"import tslit" in jupyter.fetch(address.format(f"files/{PAGE}.ipynb")).read()
    print("The installed tslit builds, serves and opens JupyterLab.")


if __name__ == "__main__":
    main(sys.argv[1])
