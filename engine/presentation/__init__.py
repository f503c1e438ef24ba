"""Results as words, tables, charts and maps, shared by the window, the workbook and the console.

`answer`, `analyses` and `study` describe results as the plain `blocks`. Each outlet draws those
its own way: `text` and `charts` here, the workbook and the window in their own folders.
"""
