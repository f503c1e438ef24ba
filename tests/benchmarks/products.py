"""A proved solve for many products and suppliers, beside the same retailers with one product."""

from functools import partial

import numpy as np

import engine
from engine.scenario.edits.products import with_products
from tests.benchmarks.measure import medians, peak_megabytes, show
from tests.support import scattered


def assorted(size, seed=0, geographic=False, products=20, suppliers=5):
    random, scenario = np.random.default_rng(seed), scattered(size, seed, geographic)
    places = scattered(suppliers, seed + 1, geographic).retailers.to_rows(geographic)
    axes = scenario.supplier.contents().keys() - {"name"}
    scenario = scenario.with_values({"suppliers": [{key: p[key] for key in axes} for p in places]})
    listed = [
        {"supplier": row % suppliers, "size": random.uniform(0.3, 2), "shortage_cost": 70 + 5 * row}
        for row in range(products)
    ]
    means = random.uniform(100, 200, (products, size)) * (random.random((products, size)) < 0.9)
    return with_products(scenario, listed, means, means * random.uniform(0.1, 0.3, means.shape))


if __name__ == "__main__":
    for size, geographic in ((1_000, False), (10_000, False), (10_000, True), (100_000, False)):
        times = []
        for seed in range(3):
            one, many = scattered(size, seed, geographic), assorted(size, seed, geographic)
            assert engine.solve(many).optimum.status == "proved"
            times.append(
                medians(partial(engine.solve, one), partial(engine.solve, many), repeats=5)
            )
        single, several = np.median(times, axis=0)
        show(
            f"{size:,} retailers × 20 products, 5 suppliers{', globe' if geographic else ''}",
            f"{several * 1e3:.0f} ms; {several / single:.1f} times one product",
            "20 times" if size == 10_000 else "",
        )
    code = """
import tempfile
from tests.benchmarks.products import assorted
with tempfile.TemporaryDirectory() as folder:
    engine.save(assorted(100_000), f"{folder}/large.depotwise")
    engine.solve(engine.load(f"{folder}/large.depotwise")).to_dict()
"""
    show(
        "Peak memory to save, open and solve 100,000 × 20", f"{peak_megabytes(code):.0f} MB", "1 GB"
    )
