def search(instance, rng):
    yield [0, 2, 1, 3, 4]
    yield range(instance.size)
