"""Nastran bulk data of line elements. docs/importing.md lists the cards."""
