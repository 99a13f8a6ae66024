"""Factorisations, eigensolvers, root finders and rational fits, which know only arrays.

- Complex systems, four frequencies at a time: `pattern`, `ldl`, `substitution` and `batch`.
  `perturbation` estimates their rounding, and `refinement` with `dense` recovers lost digits.
- One real symmetric matrix: `real_factor`, on which `lanczos` (with `lanczos_parts`) solves
  K·x = ω²·M·x, and `arnoldi` (with `matrix_polynomial`) solves a polynomial eigenproblem.
- Real roots that can be counted, such as natural frequencies: `roots`.
- Complex zeros: `zeros` finds those in a region (damped modes), and `aberth` all those of an
  entire function in a disc (wavenumbers). `residues` gives their vectors.
- The argument principle: `contour` on rectangles, and `winding` on loops that span many decades.
- Many frequencies from few solves: `projection` with `skeleton`, and `surrogate` with `rational`.
- Periodic structures: `endless_chain` and `zone_mean`. Mechanisms: `null_space`.
"""
