"""The model in Excel's language, and the cells and figures that its formulas refer to."""
