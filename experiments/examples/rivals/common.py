"""What the rivals share."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray


@contextmanager
def needs(package: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ImportError(f"{error}: run `pip install {package}`, or take this method out of the spec") from None


def whole(distances: NDArray[np.float64], most: int) -> NDArray[np.int64]:
    """Whole distances up to `most`. Others are scaled to that range first, as rounding alone would blur them."""
    if distances.max() > most or (distances % 1).any():
        distances = distances * (most / distances.max())
    return np.rint(distances).astype(np.int64)
