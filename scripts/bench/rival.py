"""Prints ppsim's median seconds for approximate majority up to parallel time 10, without its set-up."""

import statistics
import sys
import time
from importlib.metadata import version

from ppsim import Simulation

agents: int = int(sys.argv[1])
rules = {
    ("A", "B"): {("A", "blank"): 0.5, ("B", "blank"): 0.5},
    ("A", "blank"): ("A", "A"),
    ("B", "blank"): ("B", "B"),
}


def seconds(seed: int, snapshots: int) -> float:
    start = {"A": agents * 51 // 100, "B": agents * 49 // 100}
    simulation = Simulation(start, rules, transition_order="symmetric", seed=seed)
    began = time.perf_counter()
    simulation.run(10, 10 / snapshots, timer=False)
    return time.perf_counter() - began


# Its speed depends on how often it records, so it gets the best of three settings.
best: float = min(statistics.median(seconds(seed, snapshots) for seed in (1, 2, 3)) for snapshots in (1, 100, 1000))
print(f"{best:.3f} (version {version('ppsim')})")
