"""One analysis a file: from a case to an `Output`. Folders hold what they are built from."""
