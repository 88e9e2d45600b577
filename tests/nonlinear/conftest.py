import numpy as np
import pytest

import tslit as ts


@pytest.fixture
def lynx():
    return np.log10(ts.datasets.lynx())
