"""What `depotwise import` tells the planner: the four answers first, and the doubts last."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.cli import console
from engine.errors import Fault, some_of
from engine.importing.choices import Remark
from engine.importing.draft import Draft
from engine.presentation.numbers import Numbers
from engine.presentation.wording import place_name
from engine.scenario.merge.records import Changes
from engine.scenario.samples import samples_in_use
from engine.scenario.scenario import Scenario

# The flag that answers each topic of a remark. {} stands for the answer that the remark offers.
FLAGS = {
    "sheet": "--sheet NAME",
    "history_sheet": "--history-sheet NAME",
    "header_row": "--header-row N",
    "encoding": "--encoding NAME",
    "separator": "--separator CHARACTER",
    "decimal": "--decimal point, or --decimal comma",
    "columns": "--column {}=HEADER",
    "marks": "--mark '{}=credit', or =cancelled or =sale, for each value",
    "mean": "--column mean=HEADER, --mean X or --history TABLE",
    "cv": "--column sd=HEADER, or --cv 0.2 for 20%",
    "supplier": "--supplier A,B",
    "country": "--country NAME",
    "places": "--country NAME or --place 'TOWN=LAT,LON'",
    "fill_from_towns": "--fill-from-towns",
    "repair": "--repair {}",
    "today": "--column 'today={}'",
    "sources": "--column {}=HEADER, or nothing after = for none",
    "source_places": "--sites TABLE or --place 'NAME=LAT,LON'",
    "sites_sheet": "--sites-sheet NAME",
    "season": "--season PERIODS",
    "forecast": "--forecast",
    "lead": "--lead PERIODS",
    "gaps_are_zero": "--gaps-are-zero",
    "products_sheet": "--products-sheet NAME",
    "demand_sheet": "--demand-sheet NAME",
    "product_columns": "--product-column HEADER for each product",
    "kind": "--kind list, wide, long or orders",
    "period": "--period day, week, month or quarter",
    "group": "--group place, town, postcode or region",
    "skip_hidden_rows": "--skip-hidden-rows",
    "day_first": "--dates day-first, or --dates month-first",
    "swap_dates": "--swap-dates, or --no-swap-dates",
    "figure": "--lane-figures cost, or --lane-figures distance",
}
UNSETTLED = Remark("Some places are ambiguous or unknown.", "places")


@dataclass
class Messages:
    """Gathers what there is to say, to print it in the order of these fields."""

    # The four answers, and then what an update added and moved.
    headlines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The warnings of what stands in for something that nobody gave. They are not doubts.
    defaults: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def tell(self, kind: str, text: str) -> None:
        if kind == "note":
            self.notes.append(text)
        elif text not in self.doubts:
            self.doubts.append(text)

    def tell_remark(self, remark: Remark, flags: Mapping[str, str] = FLAGS, lead: str = "") -> None:
        """Tell a remark with the flag that answers it. One that offers a repair is a doubt."""
        if remark.topic == "forecast":  # the plain estimate is a default
            self.defaults.append(with_flag(remark, "Use"))
        elif remark.doubt or remark.topic == "repair":
            advice = "To apply that, add" if remark.offers_mending else "To change that, use"
            advice = "To confirm or change that, use" if remark.is_fallback else advice
            self.tell("warning", lead + with_flag(remark, advice, flags))
        else:
            self.tell("note", lead + with_flag(remark, "See", flags))

    def tell_changes(self, changes: Changes) -> None:
        for sentence in changes.sentences:
            if sentence in changes.headlines:
                self.headlines.append(sentence)
            elif sentence in changes.assumptions:
                self.defaults.append(sentence)
            elif sentence in changes.doubts:
                self.tell("warning", sentence)
            else:
                self.tell("note", sentence)

    def tell_defaults(self, scenario: Scenario, has_supplier: bool) -> None:
        """Warn of the supplier and the figures that neither the file nor a flag gave."""
        if not has_supplier:
            centre = place_name(scenario, scenario.supplier.point, Numbers())
            self.defaults.append(
                f"No supplier was given, so by default it stands at the stores' centre ({centre}). "
                "Use --supplier A,B."
            )
        if keys := [key for key in samples_in_use(scenario) if not key.startswith("products.")]:
            listed = some_of([f"{key}={scenario.value(key):g}" for key in keys], 3)
            whose = "Our samples" if scenario.all_year else "The paper's economics"
            self.defaults.append(
                f"{whose} stand in as defaults: {listed}. Distances are in "
                f"{scenario.distance.unit}. Use --set KEY=VALUE."
            )

    def print_notes(self) -> None:
        """Print the notes that have not been printed yet."""
        for text in (*self.headlines, *self.notes):
            console.tell("note", text)
        self.headlines, self.notes = [], []

    def warn(self) -> None:
        self.print_notes()
        for text in (*self.defaults, *self.doubts):
            console.tell("warning", text)


def with_flag(remark: Remark, lead: str, flags: Mapping[str, str] = FLAGS) -> str:
    """Return a remark's text, followed by `lead` and the flag that answers it, if one does."""
    flag = flags.get(remark.topic)
    name = remark.answer.replace("history_product", "product") or "FIELD"
    return f"{remark.text} {lead} {flag.format(name)}." if flag else remark.text


def for_file(remark: Remark, draft: Draft) -> Remark:
    """Name a field as `units` and not `history_units`, unless a history came beside a list."""
    if draft.history is not None:
        return remark
    return replace(remark, answer=remark.answer.removeprefix("history_"))


def faults_of(draft: Draft) -> list[Fault]:
    """List what stops the import. Questions come first, as a long list of cells is cut short."""
    texts = [with_flag(for_file(own, draft), "Use") for own in draft.questions]
    if draft.unsettled and (draft.has_bad_rows or draft.other_faults):
        texts.append(with_flag(UNSETTLED, "Use"))
    if draft.has_bad_rows:
        texts.append("Correct the cells below, or leave their rows out with --skip-bad-rows.")
    return [Fault("", text) for text in texts] + draft.faults()
