"""The report's sheets, with a module for each."""
