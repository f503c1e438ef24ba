"""Planners' own spreadsheets, read as they are. One reader serves the window, paste and console.

A file goes through these stages. Each returns a value, and uses only the stages before it.

1. `sheets` opens a file or pasted text as sheets of cells.
2. `tables` finds the table on a sheet.
3. `roles` decides what the table is and what each column gives. The planner sees that as a
   `Reading`, in which every choice has its ground.
4. `demand.entries` turns a list, a history or order lines into the same `Records` of store,
   product, period and units.
5. `locating` places the stores, by coordinates or by town.
6. The rest of `demand` adds the records up, and estimates each store's demand.

`assembly` runs the stages, starting at its `read_stores`, and returns a `Draft`. That lists all
that was skipped, guessed or doubted, and becomes a scenario. The planner's answers go back in as
`Choices`. `network` reads sites and today's sources for `assembly`, and helps `lanes` to read
quotes. `cells` reads one cell and `headings` one heading, for any stage.
"""
