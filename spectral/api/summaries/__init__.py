"""The printed summary of each type of analysis. `summary.summarise` is the entry point."""
