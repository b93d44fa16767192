import numpy as np

import fjsp


class Climber:
    version = 1

    def __init__(self, chance):
        self.chance = chance

    def __call__(self, problem, budget, seed):
        search = fjsp.Search(problem, budget, seed)
        search.evaluate(search.draw(100))
        while not search.done:
            search.evaluate(search.mutated(search.best[[0] * 20], chance=self.chance))
        return search.result()


rng = np.random.default_rng(0)
shop = fjsp.Shop({f"J{j}": [{f"M{m}": int(rng.integers(1, 20)) for m in range(4)} for _ in range(5)] for j in range(8)})
runs = fjsp.compare(
    {"shop": fjsp.make_problem(shop)}, {"gentle": Climber(0.03), "wild": Climber(0.9)}, range(3), workers=1
)
print(runs.groupby("algorithm")["makespan"].mean())
