"""What would go with a site or a supplier, in sentences to show before it is deleted."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario


def site_dependants(scenario: Scenario, rows: Ints, numbers: Numbers) -> list[str]:
    ids = {scenario.site_ids[row] for row in rows}
    warehouses = scenario.plan.design.sites if scenario.plan else ()
    today, locked, lanes = (
        int(np.isin(sites, rows).sum())
        for sites in (
            scenario.retailers["today"],
            scenario.retailers["locked"],
            scenario.quotes.site,
        )
    )
    kept = sum(site.own_site_id in ids for site in warehouses)
    losses = (
        (today, "retailer", "served from there today will have no source today."),
        (locked, "retailer", "locked to it will be unlocked."),
        (lanes, "quoted lane", "will be deleted."),
        (kept, "warehouse", "of your network will stay in place, at the usual costs."),
    )
    return [f"{plural(count, noun, numbers)} {fate}" for count, noun, fate in losses if count]


def supplier_dependants(scenario: Scenario, rows: Sequence[int], numbers: Numbers) -> str:
    count = int(np.isin(scenario.quotes.supplier, rows).sum())
    return f"{plural(count, 'quoted lane', numbers)} will be deleted too." if count else ""
