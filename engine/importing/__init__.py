"""Planners' own spreadsheets, read as they are. One reader serves the window, paste and console.

A file goes through these stages, and each uses only those before it:

1. `sheets` opens a file or pasted text as sheets of cells.
2. `tables` finds the table on a sheet.
3. `roles` decides what the table is, what each column gives, and which rows are stores.
4. `locating` places the stores, by coordinates or by town.
5. `demand` finds their demand. A history of any layout first becomes one `History`.
6. `assembly` runs the others and checks what they found. Start at its `read_stores`.

`network` reads sites and today's sources for `assembly`, and helps `lanes` to read quotes.
`cells` reads one cell and `headings` one heading, for any stage. From the third on, the stages
fill in a `Draft`, which lists everything skipped, guessed or doubted, and becomes a scenario.
The planner's answers go back in as `Choices`.
"""
