"""Other programs' models: Nastran bulk data and SubDyn files. See docs/reference/importing.md."""
