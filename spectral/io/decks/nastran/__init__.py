"""Nastran bulk data of line elements. docs/reference/importing.md lists the cards."""
