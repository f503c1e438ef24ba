"""The kinds of verdict, and when a difference in profit is too small to act on."""

from enum import Enum, StrEnum

from engine.plans.plan import Plan


class Verdict(StrEnum):
    """What a result's figures allow us to say. The values are those of the JSON result."""

    # One plan that keeps the rules is the one to take.
    CLEAR = "clear"
    # The baseline and the best other plan earn or cost about the same.
    LEVEL = "level"
    # The baseline breaks a rule, and every plan that keeps the rules earns less than it.
    FORCED = "forced"
    # The kept network says too little about the present inputs, so a search must come first.
    STALE = "stale"
    # Every plan breaks a rule.
    NO_PLAN = "no_plan"


class Margin(Enum):
    """A difference in profit is lost in one of these figures when it is under this share of it."""

    # Of the costs that a plan can change. Nobody knows their freight rates as closely as this.
    COSTS = 0.005
    # Of what pooling wins or loses between the two plans. That part rests on the deviations, which
    # are estimates, and in any one season it may not come at all. All year it is the safety stock.
    POOLING = 0.1


def why_level(plan: Plan, baseline: Plan) -> Margin | None:
    """What the difference between two plans' profits is lost in, or None if it stands out."""
    difference = abs(plan.profit - baseline.profit)
    if difference <= Margin.COSTS.value * abs(baseline.changeable_cost) + baseline.rounding:
        return Margin.COSTS
    policy, ours, theirs = plan.problem.policy, plan.breakdown.stock, baseline.breakdown.stock
    pooling = sum(
        line.sign * (ours[key] - theirs[key])
        for key, line in policy.lines.items()
        if key not in policy.certain_lines
    )
    return Margin.POOLING if difference < Margin.POOLING.value * abs(pooling) else None
