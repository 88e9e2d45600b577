"""Chapter 9: iterated maps, and signs of chaos in data."""

from tslit.chaos.maps import delay_embedding, iterate_map, lyapunov_exponent, neighbour_divergence

__all__ = ["delay_embedding", "iterate_map", "lyapunov_exponent", "neighbour_divergence"]
