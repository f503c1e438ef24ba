"""The scenarios that ship with the program."""

import resources
from engine.analysis import paper
from engine.errors import InputError, suggestion
from engine.files.scenario_file import SUFFIX, read_scenario
from engine.model.scenario import Scenario

EXAMPLES = {
    "us": "United States, in miles and dollars",
    "europe": "Europe, in km and euros",
    **{f"paper-{size}": f"The paper's network of {size}" for size in paper.SIZES},
}


def example(name: str) -> Scenario:
    """A built-in scenario: "us", "europe", or "paper-10", "paper-20", ... "paper-100"."""
    if name not in EXAMPLES:
        raise InputError.at("example", f"'{name}' is not known. {suggestion(name, EXAMPLES)}")
    if name.startswith("paper-"):
        return paper.network(int(name.removeprefix("paper-")))
    return read_scenario(resources.FOLDER / "examples" / f"{name}{SUFFIX}")
