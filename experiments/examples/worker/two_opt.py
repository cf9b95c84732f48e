"""Random 2-opt moves, as a worker that speaks the protocol itself. A worker in another language does the same."""

import json
import random
import sys
import time
from math import dist

tag: str = json.loads(input())["tag"]


def say(*words: object) -> None:
    print(tag, *words, flush=True)


def search(points: list[list[float]], rng: random.Random, deadline: float) -> None:
    tour = rng.sample(range(len(points)), len(points))
    while time.monotonic() < deadline:
        i, j = sorted(rng.sample(range(len(tour)), 2))
        a, b, c, d = (points[tour[k]] for k in (i - 1, i, j - 1, j))
        if dist(a, c) + dist(b, d) < dist(a, b) + dist(c, d):
            tour[i:j] = reversed(tour[i:j])
            say("tour", " ".join(map(str, tour)))
            if input() == "stop":
                return


say("ready", 1)
for line in sys.stdin:
    trial = json.loads(line)
    search(trial["points"], random.Random(trial["seed"]), time.monotonic() + trial["time_limit"])
    say("done")
