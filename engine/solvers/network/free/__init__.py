"""The search for a network whose warehouses may stand anywhere.

It is an iterated local search, so it gives a good plan but no bound. Start at
`search.FreeSearch.run`, which repeats three steps on a `layout`, its working copy of a network:

1. `moves` proposes a change: open, close, relocate, merge or split warehouses.
2. `regions` cuts out the warehouses near that change, so that a step stays cheap.
3. `settle` gives their retailers the best sources and moves each site to its best place
   (`placement`), in turn, until nothing changes. The result is kept if true profit rose.

When no move helps, a few are forced, and the descent starts again. `exhaustive` replaces all this
for up to ten retailers, and `covers` finds a start under rules that are hard to meet.
"""
