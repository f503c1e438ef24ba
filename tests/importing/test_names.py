"""One rule for names: the same spellings match everywhere, and different entries stay apart."""

import pytest

import engine
from engine.analysis.compare import compare
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.names import NameIndex, pair_names
from engine.scenario.merge.network import merge_sites, site_at
from engine.scenario.merge.records import Mode
from tests.support import new_scenario

SAME = [
    ("Zürich", "Zurich"),
    ("Łódź", " LODZ "),
    ("New York", "NewYork"),
    ("St. Louis", "St Louis"),
    ("Αθήνα", "ΑΘΗΝΑ"),
    ("Store #7", "store 7"),
]
DIFFERENT = [
    ("東京", "大阪"),
    ("ハリ", "バリ"),
    ("कमल", "कमला"),
    ("ขาว", "ข้าว"),
    ("Мой", "Мои"),
    ("🍎", "🍐"),
    ("???", "!!!"),
    ("A+", "A-"),
    ("Grade A", "Grade A-"),
    ("Bay 1-12", "Bay 11-2"),
]


def read(text, history=None, products=None, **choices):
    history, products = (own and Source.pasted(own) for own in (history, products))
    return read_stores(Source.pasted(text), Choices(**choices), history, products=products)


def store_list(*names, mean=10):
    rows = [f"{name},{row},1,{mean + row},1\n" for row, name in enumerate(names)]
    return "name,x,y,mean,sd\n" + "".join(rows)


def history(**units):
    rows = [f"{name},2024-0{month},{own}\n" for name, own in units.items() for month in range(1, 7)]
    return "store,month,units\n" + "".join(rows)


def places(*names):
    return "name,x,y\n" + "".join(f"{name},{row},1\n" for row, name in enumerate(names))


def compared(before, after):
    return compare(engine.solve(before), engine.solve(after))


def test_update_and_compare_both_match_ten_names_in_lower_case():
    base = engine.example("paper-10")
    names = [name.lower() for name in base.retailers["name"]]
    changes = compared(base, new_scenario(read(store_list(*names))))
    assert (changes.added, changes.removed) == ([], [])
    update = read("name,mean\n" + "".join(f"{name},5\n" for name in names), updating=base)
    assert update.merged_into(base, Mode.UPDATE).scenario.retailers["mean"].tolist() == [5] * 10


@pytest.mark.parametrize(("ours", "theirs"), SAME)
def test_another_spelling_matches_in_an_update_a_comparison_a_history_and_sites(ours, theirs):
    base, other = (read(store_list("Bern", name, mean=m)) for name, m in ((ours, 10), (theirs, 50)))
    base = new_scenario(base)
    updated = other.merged_into(base, Mode.UPDATE).scenario.retailers
    assert (updated["name"].tolist(), updated["mean"].tolist()) == (["Bern", ours], [50, 51])
    assert compared(base, new_scenario(other)).changed == ["Bern", theirs.strip()]
    sold = read(places("Bern", ours), history(Bern=3, **{theirs: 7}))
    assert sold.retailers["mean"].tolist() == [3, 7]
    sited = merge_sites(base, [site_at(ours, (1, 1), False)]).scenario
    moved = merge_sites(sited, [site_at(theirs, (2, 2), False)]).scenario
    assert [(site.name, site.point) for site in moved.sites] == [(ours, (2, 2))]


@pytest.mark.parametrize(("one", "other"), DIFFERENT)
def test_different_names_never_match(one, other):
    assert pair_names([one], [other]) == [-1]
    assert other not in NameIndex([one])


@pytest.mark.parametrize(("one", "other"), [("Peña", "Pena"), ("ハリ", "バリ"), ("कमल", "कमला")])
def test_two_stores_that_differ_by_a_mark_each_get_their_own_figures(one, other):
    sold = read(places(one, other), history(**{other: 7, one: 3}))
    assert sold.retailers["mean"].tolist() == [3, 7]
    base = new_scenario(read(store_list(one, other)))
    update = read(store_list(other.upper(), one.upper(), mean=50))
    assert update.merged_into(base, Mode.UPDATE).scenario.retailers["mean"].tolist() == [51, 50]


def test_a_loose_match_never_takes_a_store_that_an_exact_one_has():
    base = new_scenario(read(store_list("Pena")))
    merged = read(store_list("Peña", "Pena", mean=50)).merged_into(base, Mode.UPDATE).scenario
    assert merged.retailers["name"].tolist() == ["Pena", "Peña"]
    assert merged.retailers["mean"].tolist() == [51, 50]


def test_a_name_that_fits_two_stores_updates_neither_and_is_pointed_out():
    base = new_scenario(read(store_list("Peña", "Pena")))
    merged, changes = read("name,x,y,mean,sd\nPéna,8,8,50,1\n").merged_into(base, Mode.UPDATE)
    assert merged.retailers["mean"].tolist() == [10, 11, 50]
    assert "not counted twice: 'Péna'" in changes.sentences[-1]


def test_a_history_warns_when_it_takes_two_spellings_as_one_store():
    sales = history(Bern=3, Zurich=7).replace("Zurich", "Zürich", 2)
    draft = read(places("Bern", "Zurich"), sales)
    assert draft.retailers["mean"].tolist() == [3, 7]
    assert any(note.doubt and "'Zürich' and 'Zurich'" in note.text for note in draft.notes)


def test_products_and_suppliers_match_across_files_and_scenarios():
    stores = "name,x,y,product,mean,sd\nA,1,1,{},5,1\nA,1,1,Tea,6,1\n"
    listed = "product,price,supplier,x,y\n{},300,{},0,0\nTea,250,Mill,9,9\n"
    base = new_scenario(read(stores.format("Cafe"), products=listed.format("Café", "Müller")))
    again = read(stores.format("CAFE"), products=listed.format("Cafe", "Muller"))
    merged = again.merged_into(base, Mode.UPDATE).scenario
    assert [product.name for product in merged.products] == ["Café", "Tea"]
    assert len(merged.suppliers) == 2


def test_two_products_that_differ_by_an_accent_are_not_taken_for_one_listed_product():
    stores = "name,x,y,product,mean,sd\nA,1,1,Rose,5,1\nB,2,2,Rosé,6,1\n"
    draft = read(stores, products="product,price\nRose,300\n")
    assert "'Rosé' is not among the listed products" in str(draft.faults()[0])


def test_a_source_finds_the_site_of_another_spelling_and_a_lookalike_site_stays_apart():
    base = new_scenario(read(store_list("A", "B")))
    base = merge_sites(base, [site_at(name, (5, 5), False) for name in ("Peña", "Zürich")]).scenario
    stores = "name,x,y,mean,sd,Served by\nA,0,1,5,1,zurich\nB,1,1,5,1,PEÑA\n"
    merged = read(stores, known_sites=base.sites).merged_into(base, Mode.UPDATE).scenario
    assert merged.retailers["today"].tolist() == [1, 0]
    assert merged.sites == base.sites
    both = merge_sites(base, [site_at(name, (7, 7), False) for name in ("Pena", "Peña")]).scenario
    assert [site.name for site in both.sites] == ["Peña", "Zürich", "Pena"]
