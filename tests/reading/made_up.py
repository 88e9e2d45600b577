"""Series with made-up values, and the text of files that hold them."""

import numpy as np
import pandas as pd

SEPARATORS = [",", ";", "\t", " "]


def series(freq, n, start="2019-11-01"):
    values = np.random.default_rng(n).normal(50, 5, n).round(2)
    return pd.Series(values, pd.date_range(start, periods=n, freq=freq))


def lines(x, form, header=None):
    """A line for each value. ``form`` has codes of strftime, ``{}`` for the value and | between."""
    return [header] * bool(header) + [t.strftime(form).format(value) for t, value in x.items()]


def text(rows, separator=","):
    return "\n".join(rows).replace("|", separator) + "\n"


def same(found, x):
    np.testing.assert_array_equal(found, x)
    assert list(found.index) == list(x.index)
