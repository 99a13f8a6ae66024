"""Models of other programs: Nastran bulk data and OpenFAST SubDyn files. See
docs/reference/importing.md."""
