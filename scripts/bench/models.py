"""Prints, as JSON, the counts that ppsim's runs of one model end with. Arguments: the model, its time, and the runs."""

import json
import sys
from typing import Callable

from ppsim import Simulation, species

Minion = tuple[bool, int]
CAP: int = 20
MAJORITY = {("A", "B"): ("U", "U"), ("A", "U"): ("A", "A"), ("B", "U"): ("B", "B")}
a, b, u = species("A B U")


def average(one: int, other: int) -> tuple[int, int]:
    return (one + other) // 2, (one + other + 1) // 2


def contend(one: Minion, other: Minion) -> tuple[Minion, Minion]:
    top = max(one[1], other[1])
    winner, loser = (True, CAP if top > CAP else top + 1), (False, min(top, CAP))
    return winner if one == (True, top) else loser, winner if other == (True, top) else loser


# For each model: how to set it up from a seed, and which states to count.
MODELS: dict[str, tuple[Callable[[int], Simulation], Callable[[object], bool]]] = {
    "majority": (lambda seed: Simulation({"A": 5100, "B": 4900}, MAJORITY, seed=seed), lambda state: state == "U"),
    "ordered": (
        lambda seed: Simulation({"A": 5100, "B": 4900}, MAJORITY, transition_order="asymmetric", seed=seed),
        lambda state: state == "U",
    ),
    "averaging": (lambda seed: Simulation({0: 5000, 50: 5000}, average, seed=seed), lambda state: state == 25),
    "minions": (lambda seed: Simulation({(True, 1): 10000}, contend, seed=seed), lambda state: state[0]),
    "reactions": (
        lambda seed: Simulation(
            {a: 5100, b: 4900}, [(a + b | 2 * u).k(3).r(12), (a + u >> 2 * a).k(0.5), (u >> b).k(0.25)], seed=seed
        ),
        lambda state: state == u,
    ),
    "oscillator": (
        lambda seed: Simulation(
            {a: 8000, b: 1000, u: 1000}, [a + b >> 2 * b, b + u >> 2 * u, u + a >> 2 * a], volume=4000, seed=seed
        ),
        lambda state: state == u,
    ),
}


def count(model: str, time: float, seed: int) -> int:
    start, is_counted = MODELS[model]
    simulation = start(seed)
    simulation.run(time, time, stopping_interval=time, timer=False)
    return sum(int(agents) for state, agents in simulation.config_dict.items() if is_counted(state))


print(json.dumps([count(sys.argv[1], float(sys.argv[2]), seed) for seed in range(1, int(sys.argv[3]) + 1)]))
