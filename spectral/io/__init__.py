"""Case files, records, the archive and exports."""
