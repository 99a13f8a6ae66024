"""Transfer functions from loads to probes, which the response analyses share."""
