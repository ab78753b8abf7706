"""Prints ppsim's median seconds for approximate majority up to parallel time 10, without its set-up."""

import statistics
import sys
import time

from ppsim import Simulation

agents: int = int(sys.argv[1])
rules = {
    ("A", "B"): {("A", "blank"): 0.5, ("B", "blank"): 0.5},
    ("A", "blank"): ("A", "A"),
    ("B", "blank"): ("B", "B"),
}


def seconds(seed: int) -> float:
    start = {"A": agents * 51 // 100, "B": agents * 49 // 100}
    simulation = Simulation(start, rules, transition_order="symmetric", seed=seed)
    began = time.perf_counter()
    simulation.run(10, 10, timer=False)
    return time.perf_counter() - began


print(f"{statistics.median(map(seconds, range(1, 6))):.3f}")
