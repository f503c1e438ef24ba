"""All that there is to say of the options, as one section."""

from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.options.least_change import least_change_sentence
from engine.presentation.options.notes import options_notes
from engine.presentation.options.runner_up import why_it_wins
from engine.presentation.options.tables import changes_table, gap_meaning, options_table
from engine.solvers.result import Result


def options_section(result: Result, numbers: Numbers) -> Section | None:
    """Everything about the options, or None if there are none."""
    if result.options is None:
        return None
    sentences = [why_it_wins(result, numbers), least_change_sentence(result, numbers)]
    tables = [options_table(result, numbers), changes_table(result, numbers)]
    sentences.append(gap_meaning(*tables))
    return Section(
        "Options",
        [sentence for sentence in sentences if sentence],
        [table for table in tables if table.rows],
        warnings=options_notes(result, numbers),
    )
