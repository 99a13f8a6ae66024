"""The input file of OpenFAST's SubDyn, in its older and newer layouts."""
