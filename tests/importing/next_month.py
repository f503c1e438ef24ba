"""Invented sales to cut into monthly files, and the check that two scenarios agree."""

import datetime
import itertools
import random

import numpy as np
import pytest

import engine

FIRST = datetime.date(2023, 1, 1)
ORDERS = "Order no,Order date,Store,State,Territory,x,y,Product,Quantity"
HISTORY = "Date,Store,State,Territory,x,y,Product,Units"


def invented(seed, days=430, every=1, chance=0.25, closed=(), as_orders=True):
    """Return a heading, and lines with their days. Stores and a product start late, and one stops.

    Two stores share a name. In a history, a line is missing now and then.
    """
    dice, lines, numbers = random.Random(seed), [], itertools.count(1)
    opens = [0, 0, 0, 0, dice.randrange(days // 3), dice.randrange(days // 3, days * 2 // 3)]
    opens += [dice.randrange(days - 60, days) for _ in range(4 if as_orders else 0)]
    for offset in range(dice.randrange(20), days, every):
        day = FIRST + datetime.timedelta(offset)
        for store, product in itertools.product(range(len(opens)), ("Oak", "Ash", "Elm")):
            is_open = offset >= opens[store] and not (store == 3 and offset > days - 50)
            is_sold = (product != "Elm" or offset > days // 2) and day.weekday() not in closed
            if is_open and is_sold and dice.random() < chance:
                name = f"Shop {'ABCDEFGHIJ'[store if store != 2 or not as_orders else 1]}"
                place = f"{name},Area {store % 3},Team {store % 3},{store * 7 % 11},{store * 3}"
                units = dice.randint(1, 9) * (1 + store) + offset // 40
                order = f"{next(numbers)}," if as_orders else ""
                lines.append((day, f"{order}{day},{place},{product},{units}"))
    return ORDERS if as_orders else HISTORY, lines


class Planner:
    """Imports files on the command line, always into the same scenario."""

    def __init__(self, cli, folder):
        self._cli, self._folder = cli, folder
        self.path, self.told = folder / "study.depotwise", ""

    def file(self, heading, lines, name="sales.csv"):
        rows = [line if isinstance(line, str) else line[1] for line in lines]
        (self._folder / name).write_text("\n".join([heading, *rows]), encoding="utf-8")
        return self._folder / name

    def imports(self, *words):
        code, _, self.told = self._cli("import", *words, "-o", self.path)
        assert code == 0, self.told
        return engine.load(self.path)

    def updates(self, *words):
        return self.imports(*words, "--update", self.path)

    def saves(self, scenario):
        engine.save(scenario, self.path)

    @property
    def doubts(self):
        return [line for line in self.told.splitlines() if line.startswith("warning")]


def between(lines, first=None, last=None):
    return [line for line in lines if (first or line[0]) <= line[0] <= (last or line[0])]


def assert_alike(updated, whole):
    """Compare all that a history gives, whatever the order of the stores and the products."""
    found = []
    for scenario in (updated, whole):
        stores, terms = scenario.retailers, scenario.product_terms
        rows = sorted(range(len(stores)), key=lambda row: (stores["name"][row], stores.point(row)))
        products = sorted(range(len(terms)), key=lambda row: terms[row].name)
        figures = [own[products][..., rows] for own in (stores.past, stores.means, stores.sds)]
        figures += [stores["deliveries"][rows]]
        figures += [[(terms[p].correlation, terms[p].error_growth or 0) for p in products]]
        labels = [scenario.history.periods, stores["name"][rows].tolist()]
        labels += [stores["group"][rows].tolist()]
        labels += [[(terms[p].name, terms[p].distribution) for p in products]]
        found.append((labels, figures, stores.points[rows]))
    (labels, figures, points), (due_labels, due_figures, due_points) = found
    assert labels == due_labels
    for ours, due in zip(figures, due_figures, strict=True):
        np.testing.assert_allclose(ours, due, rtol=1e-6, atol=1e-8)
    assert points == pytest.approx(due_points, abs=1e-5)
