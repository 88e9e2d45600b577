import pytest

import tslit as ts


@pytest.fixture
def read(tmp_path):
    def read(content, *args, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ts.read_series(path, *args, **options)

    return read
