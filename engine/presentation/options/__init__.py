"""The options beside an answer, in words and tables, for the window, the console and the report."""

from engine.presentation.options.least_change import least_change_sentence, smaller_change_sentence
from engine.presentation.options.listing import (
    binding_rule,
    is_advised,
    list_title,
    option_label,
    option_sites,
    plan_label,
    plan_sites,
    runs,
)
from engine.presentation.options.notes import exempt_sentence, left_out_sentence, options_notes
from engine.presentation.options.runner_up import why_it_wins
from engine.presentation.options.section import options_section
from engine.presentation.options.tables import (
    GAP_MEANING,
    changes_table,
    gap_meaning,
    options_table,
)

__all__ = [
    "GAP_MEANING",
    "binding_rule",
    "changes_table",
    "exempt_sentence",
    "gap_meaning",
    "is_advised",
    "least_change_sentence",
    "left_out_sentence",
    "list_title",
    "option_label",
    "option_sites",
    "options_notes",
    "options_section",
    "options_table",
    "plan_label",
    "plan_sites",
    "runs",
    "smaller_change_sentence",
    "why_it_wins",
]
