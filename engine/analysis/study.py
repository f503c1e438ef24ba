"""Section 6 of the paper, run again on its rebuilt networks."""

from dataclasses import dataclass

from engine.analysis import paper
from engine.analysis.ranking import Ranking, rank_retailers
from engine.analysis.simulation import DEFAULT_SEASONS, Simulation, simulate
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.edits.what_if import varied
from engine.solvers.result import Result
from engine.solvers.solve import solve_single

LEVELS = tuple(tenths / 10 for tenths in range(1, 10))
MAP_SIZES = (200, 400, 800, 1000)


@dataclass(frozen=True)
class Study:
    # Tables 2 to 5, and the first half of Table 7: by number of retailers.
    networks: dict[int, Simulation]
    # The second half of Table 7: the inbound rate raised to the outbound one.
    equal_rates: dict[int, Result]
    # Figure 2, on the network of 10. Figures 3 and 4, on the network of 40.
    ranking: Ranking
    by_level: dict[float, Simulation]
    by_map_size: dict[float, Simulation]


def run_study(monitor: Monitor = UNWATCHED) -> Study:
    def solved(size: int, key: str, value: float) -> Result:
        return solve_single(varied(paper.network(size), key, value), monitor.quiet())

    def simulated(result: Result) -> Simulation:
        return simulate(result, DEFAULT_SEASONS, monitor.quiet())

    networks = {size: simulated(solve_single(paper.network(size))) for size in paper.SIZES}
    monitor.step(0.5)
    return Study(
        networks,
        {size: solved(size, "freight.inbound.rate", 0.05) for size in paper.SIZES},
        rank_retailers(networks[10].result),
        {level: simulated(solved(40, "service.level", level)) for level in LEVELS},
        {size: simulated(solved(40, "scale.map", size / paper.MAP_SIZE)) for size in MAP_SIZES},
    )
