import numpy as np
import pytest

import tslit as ts


@pytest.fixture
def real():
    """The series that the R script analyses, under its names for them."""
    return {
        "earnings": ts.datasets.earnings(),
        "lake_huron": ts.datasets.lake_huron(),
        "lake_changes": ts.datasets.lake_huron().diff(),
        "nile": ts.datasets.nile(),
        "late_nile": ts.datasets.nile().loc["1899":],
    }


@pytest.fixture
def x():
    return np.random.default_rng(1).normal(size=120)
