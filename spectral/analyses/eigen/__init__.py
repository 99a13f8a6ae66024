"""Finding modes: the eigenproblem, its searches, and the shapes that are stored."""
