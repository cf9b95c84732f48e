"""Random insertion, for instances with coordinates. Usage: insertion.py INSTANCE SEED TOUR"""

import random
import sys
from math import dist
from pathlib import Path

rows: list[list[str]] = [line.split() for line in Path(sys.argv[1]).read_text().splitlines()]
at: dict[str, list[float]] = {row[0]: [float(x) for x in row[1:]] for row in rows if row[0].isdigit()}
tour: list[str] = []
for city in random.Random(int(sys.argv[2])).sample(list(at), len(at)):
    cost = [dist(at[a], at[city]) + dist(at[city], at[b]) - dist(at[a], at[b]) for a, b in zip(tour[-1:] + tour, tour)]
    tour.insert(cost.index(min(cost)) if tour else 0, city)
Path(sys.argv[3]).write_text("\n".join(tour))
