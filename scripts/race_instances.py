"""Random instances with whole coordinates. They are the same everywhere, as they draw only on `Random.random`."""

import math
from collections.abc import Iterator
from random import Random

Point = tuple[int, int]


def below(rng: Random, bound: int) -> int:
    return int(rng.random() * bound)


def uniform(rng: Random, _size: int) -> Iterator[Point]:
    while True:
        yield below(rng, 10**6), below(rng, 10**6)


def clustered(rng: Random, size: int) -> Iterator[Point]:
    """Clouds of about 100 cities each. A sum of twelve uniform draws is close to normal."""
    centres = [(below(rng, 10**6), below(rng, 10**6)) for _ in range(size // 100)]
    spread = math.isqrt(10**12 // size)
    while True:
        centre = centres[below(rng, len(centres))]
        x, y = (axis + sum(below(rng, spread) - spread // 2 for _ in range(12)) for axis in centre)
        yield x, y


def drill(rng: Random, size: int) -> Iterator[Point]:
    """A circuit board: single and double rows of holes, lying either way on a grid."""
    side = 4 * math.isqrt(size)
    while True:
        x, y = below(rng, side), below(rng, side)
        holes, gap, is_upright = 1 + below(rng, 12), 3 * below(rng, 2), below(rng, 2)
        for hole in range(holes):
            for row in (0, gap):
                yield (25 * (x + row), 25 * (y + hole)) if is_upright else (25 * (x + hole), 25 * (y + row))


def grid(rng: Random, size: int) -> Iterator[Point]:
    """Short columns on a grid so fine that rounding makes many more edges equally long, as in VLSI."""
    side = 2 * math.isqrt(size)
    while True:
        x, y = 3 * below(rng, side), 2 * below(rng, side)
        for step in range(1 + below(rng, 6)):
            yield x, y + 2 * step


KINDS = {kind.__name__: kind for kind in (uniform, clustered, drill, grid)}


def points(name: str) -> list[Point]:
    """The distinct points of the instance with a name like `drill-800-1`: its kind, its size and its seed."""
    kind, size, _seed = name.split("-")
    draws = KINDS[kind](Random(name), int(size))
    distinct: dict[Point, None] = {}
    while len(distinct) < int(size):
        distinct[next(draws)] = None
    return list(distinct)
