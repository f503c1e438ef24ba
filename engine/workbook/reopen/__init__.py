"""Reading the scenario back from one of our reports, with whatever was edited in Excel."""
