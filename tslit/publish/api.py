"""The pages of the API reference, one for each package, made from its ``__all__``."""

import inspect
import re
from importlib import import_module

from tslit._moved import PACKAGES
from tslit.publish.pages import PACKAGE

NAMESPACES = ("datasets", "plot", "explore")  # the others are flattened into ``tslit``
EXTRAS = {"core": ["source"]}  # in ``tslit`` but in no package's ``__all__``


def packages() -> list[str]:
    """The library's packages in reading order."""
    source = (PACKAGE / "__init__.py").read_text(encoding="utf-8")
    return [*re.findall(r"from tslit\.(\w+) import \*", source), *NAMESPACES]


def own_names(package: str) -> list[str]:
    """A package's public names, without those that it only forwards to their new home."""
    moved = [name for heir in PACKAGES.get(package, ()) for name in own_names(heir)]
    return [name for name in import_module(f"tslit.{package}").__all__ if name not in moved]


def api_pages() -> dict[str, str]:
    """The reStructuredText of each page, by address."""
    return {f"reference/api/{name}": _page(name) for name in packages()}


def forwarding_pages() -> dict[str, str]:
    """The same for packages that were split up. Their pages are in no table of contents."""
    gone = [name for name in PACKAGES if name not in packages()]
    return {f"reference/api/{name}": f":orphan:\n\n{_page(name)}" for name in gone}


def _page(package: str) -> str:
    module = import_module(f"tslit.{package}")
    owner = module if package in NAMESPACES else import_module("tslit")
    title = f"``{package}``"
    parts = [f"{title}\n{'=' * len(title)}", inspect.getdoc(module) or ""]
    extras = [(import_module("tslit"), name) for name in EXTRAS.get(package, [])]
    for home, name in [*((owner, name) for name in own_names(package)), *extras]:
        kind = "class" if inspect.isclass(getattr(home, name)) else "function"
        options = "\n   :members:\n   :inherited-members: tuple, BaseException" * (kind == "class")
        parts.append(f".. auto{kind}:: {home.__name__}.{name}{options}")
    if heirs := PACKAGES.get(package):
        parts.append(f"See also {', '.join(f':doc:`{heir}`' for heir in heirs)}.")
    return "\n\n".join(parts) + "\n"
