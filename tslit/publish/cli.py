"""The ``tslit`` command. Each subcommand imports its tools late, so that help needs none."""

import argparse
import io
import sys
import webbrowser
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from tslit.grading.commands import add_commands
from tslit.publish.errors import BookError
from tslit.publish.extras import require
from tslit.publish.files import user_path
from tslit.publish.jupyterlab import open_jupyterlab

_PAGES = ("jupytext", "pybtex", "ipykernel", "ipywidgets")
_SITE = (*_PAGES, "jupyter_book", "filelock", "sphinx_proof", "sphinx_exercise")


def _site(options: argparse.Namespace, out: Path | None = None) -> Path:
    require("book", *_SITE)
    from tslit.publish.pages import Book
    from tslit.publish.site import build

    return build(Book(), options.only, out)


def _build(options: argparse.Namespace) -> None:
    print(f"The site is in {_site(options, options.out)}")


def _serve(options: argparse.Namespace) -> None:
    from tslit.publish.server import make_server

    with make_server(_site(options), options.port) as server:
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"The book is at {address} (Ctrl-C stops it)", flush=True)
        if options.browser:
            webbrowser.open(address)
        server.serve_forever()


def _lab(options: argparse.Namespace) -> None:
    require("book", *_PAGES, "jupyterlab")
    from tslit.publish.lab import copy_notebooks
    from tslit.publish.pages import Book

    print("\n".join(copy_notebooks(Book(), options.folder)), flush=True)
    if not options.copy_only:
        open_jupyterlab(options.folder, ["index.ipynb"], options, "tslit lab")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "tslit", description="An executable textbook of time series analysis."
    )
    parser.add_argument("--version", action="version", version=f"tslit {version('tslit')}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="build what changed and open the book in a browser")
    serve.set_defaults(run=_serve)

    build = commands.add_parser("build", help="write the book as a static site")
    build.add_argument(
        "--out", type=user_path, metavar="DIR", help="default: inside the build cache"
    )
    build.set_defaults(run=_build)
    for command in (serve, build):
        about = "preview only the pages whose path contains TEXT"
        command.add_argument("--only", nargs="+", default=[], metavar="TEXT", help=about)

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks to a folder of yours and open JupyterLab",
        epilog="Options after -- go to JupyterLab, as in: tslit lab -- --allow-root",
    )
    lab.add_argument(
        "folder", nargs="?", type=user_path, default=Path("tslit-notebooks"), metavar="DIR"
    )
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    lab.set_defaults(run=_lab)
    for command in (serve, lab):
        command.add_argument("--port", type=int, help="default: a free one")
        command.add_argument(
            "--no-browser", dest="browser", action="store_false", help="only print the address"
        )
    add_commands(commands.add_parser("course", help="hand out and grade assignments"))
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if arguments is None else arguments)
    words += ["--help"] * (words in ([], ["course"]))
    starts_lab = words[:1] == ["lab"] or words[:2] == ["course", "mark"]
    end = words.index("--") if starts_lab and "--" in words else len(words)
    options = _parser().parse_args(words[:end])
    options.jupyter = words[end + 1 :]
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a letter of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    # jsonschema would spend two seconds on this optional parser, which no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    try:
        options.run(options)
    except (BookError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(0 if options.run is _serve else 130)
