"""Explorers: one drawing function, live in Jupyter and drawn in advance for the website."""

from tslit.explore.controls import Control
from tslit.explore.definition import Explorer, explorer

__all__ = ["Control", "Explorer", "explorer"]
