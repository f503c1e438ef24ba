"""The look of a workbook, and the pieces that any sheet is built from."""
