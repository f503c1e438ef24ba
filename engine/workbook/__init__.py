"""The Excel report: `report` writes it, with one module for each sheet, and `reopen` reads it."""
