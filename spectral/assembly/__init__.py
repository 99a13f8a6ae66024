"""From a model to one system of equations, for frames and plates alike."""
