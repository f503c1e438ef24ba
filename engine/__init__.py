"""Depotwise's engine: ship direct or pool in a warehouse, where, and how much to order.

The names in `__all__` are the public API. Everything else may change between releases.

>>> import engine
>>> result = engine.solve(engine.example("paper-10"))
>>> round(result.to_dict()["plans"]["warehouse"]["warehouses"][0]["order"], -1)
1470.0
"""

import os
from pathlib import Path

from engine.errors import Cancelled, InputError
from engine.files.examples import example
from engine.files.scenario_file import read_scenario, save
from engine.scenario.scenario import Scenario
from engine.solvers.result import Result
from engine.solvers.solve import solve

__all__ = ["Cancelled", "InputError", "Result", "Scenario", "example", "load", "save", "solve"]


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, or the scenario inside one of Depotwise's own Excel reports.

    Raises
    ------
    InputError
        If the file cannot be read or used, with every fault found.
    """
    file = Path(path)
    if file.suffix.lower() in (".xlsx", ".xlsm"):
        from engine.workbook.reopen.scenario import read_report  # slow to import, and seldom needed

        return read_report(file)
    return read_scenario(file)
