"""One analysis a file: from a case to an `Output`."""
