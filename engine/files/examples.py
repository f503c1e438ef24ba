"""The scenarios that ship with the program."""

import resources
from engine.analysis import paper
from engine.errors import InputError, suggestion
from engine.files.scenario_file import SUFFIX, read_scenario
from engine.scenario.scenario import Scenario

# The number of retailers in each of the paper's networks. The other examples are invented.
PAPER_EXAMPLES = {f"paper-{size}": size for size in paper.SIZES}
EXAMPLES = {
    "us": "United States, in miles and dollars",
    "europe": "Europe, in km and euros",
    "products": "Six products from three suppliers",
    "today": "From today's two warehouses to a better plan",
    "restocking": "Restocking all year, with stock in every store",
    **{name: f"The paper's network of {size}" for name, size in PAPER_EXAMPLES.items()},
}


def example(name: str) -> Scenario:
    """Return a built-in scenario.

    It is "us", "europe", "products", "today", "restocking", or one like "paper-10".
    """
    if name not in EXAMPLES:
        raise InputError.at("example", f"'{name}' is not known. {suggestion(name, EXAMPLES)}")
    if name in PAPER_EXAMPLES:
        return paper.network(PAPER_EXAMPLES[name])
    return read_scenario(resources.FOLDER / "examples" / f"{name}{SUFFIX}")
