"""Describe the installed interface: python -m tests.released.record > tests/released/NAME.json

Do this once for each release. A file that is there already is never replaced.
"""

import argparse
import inspect
import json
import pkgutil
import re
import warnings
from importlib import import_module

import numpy as np

import tslit as ts
from tslit.publish import cli
from tslit.publish.api import api_pages, forwarding_pages, packages
from tslit.publish.labels import index_labels
from tslit.publish.pages import Book

# Fits whose parameter labels and attributes a program may rely on.
CALLS = """
fit_yule_walker(x, 2)
fit_arma_moments(x, 1, 1)
fit_hannan_rissanen(x, 1, 1)
fit_arima(x, (1, 0, 1), (1, 0, 1, 4), exog=u)
fit_arima(r, (1, 1, 0), mean=True, dist="t")
select_arima(x, max_p=1, max_q=0)
fit_garch(r, dist="t", arma=(1, 0))
fit_igarch(r)
fit_egarch(r)
fit_figarch(r, truncation=50)
fit_garch_two_pass(r)
select_garch(r, 1, 1)
fit_setar(x, 1)
fit_bilinear(x)
fit_markov_switching(x)
sample_markov_switching(x, draws=20, burn=0)
fit_kernel_ar(x, bandwidth="reference")
fit_regression(x, 2, period=4, exog=u)
select_regression(x, u, alpha=1)
fit_growth_curve(x, "cosine")
fit_simple_smoothing(x)
fit_holt_winters(x, 4)
fit_brown(x)
fit_whittle(x, 1, 1)
fit_bloomfield(x, 2)
fit_local_level(x)
fit_state_space(x, lambda Q: StateSpace(0.5, 1, Q, 1.0), {"Q": 1.0}, variances=["Q"])
fit_ornstein_uhlenbeck(x)
fit_stochastic_volatility(r)
fit_arfima(x, 1, 1)
fit_var(u, 1)
fit_var(u, 1).component(0)
""".strip().splitlines()


def find(path):
    """What ``package.module:name.attribute`` stands for."""
    return pkgutil.resolve_name(path)


def parameters(thing):
    """Each parameter as [name, kind, default], or None for what has no signature."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None

    def default(p):
        if p.default is p.empty:
            return None
        return p.default.__name__ if inspect.isfunction(p.default) else repr(p.default)

    return [[p.name, p.kind.name, default(p)] for p in found]


def attributes(thing):
    declared = getattr(thing, "__dataclass_fields__", ())
    return sorted({name for name in [*dir(thing), *declared] if not name.startswith("_")})


def described(path):
    yield path, parameters(thing := find(path))
    if inspect.isclass(thing):
        for name in attributes(thing):
            member = getattr(thing, name, None)
            yield f"{path}.{name}", parameters(member) if inspect.isfunction(member) else None


def fitted(call):
    x = ts.ARMA([0.6], [0.3], mean=10).simulate(120, 4)
    r = ts.GARCH(0.1, [0.25], [0.65]).simulate(400, 4)
    u = np.random.default_rng(0).normal(size=(120, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ts.FitWarning)
        fit = eval(call, vars(ts) | {"x": x, "r": r, "u": u})
    return {"params": list(fit.params.index), "se": list(fit.se.index), "has": attributes(fit)}


def flags(parser=None, command="tslit"):
    """The options and arguments of every command."""
    actions = (parser or cli._parser())._actions
    found = {command: [flag for a in actions for flag in a.option_strings or [a.dest]]}
    for action in actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= flags(inner, f"{command} {name}")
    return found


def addresses():
    book = Book()
    labels = index_labels(book.pages)
    anchors = [f"{use.page.name}#{label}" for label, uses in labels.items() for use in uses]
    return sorted(
        {*(page.name for page in book.pages), *api_pages(), *forwarding_pages(), *anchors}
    )


def interface():
    exports = {f"tslit.{p}": import_module(f"tslit.{p}").__all__ for p in packages()}
    exports |= {"tslit.coursework": find("tslit.coursework").__all__}
    paths = [f"tslit:{n}" for n in attributes(ts) if not inspect.ismodule(getattr(ts, n))]
    for package in ("datasets", "plot", "explore", "coursework"):
        paths += [f"tslit.{package}:{name}" for name in exports[f"tslit.{package}"]]
    check = find("tslit.coursework.check")
    own = [n for n in attributes(check) if inspect.getmodule(getattr(check, n)) is check]
    paths += [f"tslit.coursework.check:{name}" for name in own]
    # What readers' notebooks and course folders import.
    text = "\n".join(page.path.read_text("utf-8") for page in Book().pages)
    for module, names in re.findall(r"from (tslit\.[\w.]+) import ([\w, ]+)", text):
        paths += [f"{module}:{name}" for name in names.split(", ")]
    paths += ["tslit.publish.course:configure"]
    modules = [m.name for m in pkgutil.walk_packages(ts.__path__, "tslit.")]
    return {
        "names": dict(pair for path in sorted(set(paths)) for pair in described(path)),
        "exports": exports,
        "modules": {name: None for name in modules if name != "tslit.__main__"},
        "fits": {call: fitted(call) for call in CALLS},
        "flags": flags(),
        "addresses": dict.fromkeys(addresses()),
    }


if __name__ == "__main__":
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for title, rows in interface().items()
    ]
    print("{" + ",\n".join(sections) + "}")
