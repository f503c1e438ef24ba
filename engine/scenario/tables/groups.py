"""The planner's groups of retailers, such as sales regions.

A group is matched by its whole label, whatever its capitals, so "West" never finds "Westland".
"""

import numpy as np

from engine.arrays import Ints
from engine.names import name_key
from engine.scenario.tables.retailers import Retailers


def group_names(retailers: Retailers) -> list[str]:
    """Return the groups in alphabetical order, each as its first retailer spells it."""
    names: dict[str, str] = {}
    for label in dict.fromkeys(retailers["group"].tolist()):
        names.setdefault(name_key(label), label.strip())
    return [names[key] for key in sorted(names) if key]


def group_rows(retailers: Retailers, name: str) -> Ints:
    """Return the rows of a group's retailers. There are none for a blank or unknown name."""
    labels, wanted = retailers["group"].tolist(), name_key(name)
    spellings = {label for label in set(labels) if wanted and name_key(label) == wanted}
    return np.flatnonzero([label in spellings for label in labels])
