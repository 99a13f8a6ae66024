"""A model and its results as meshes in space, which the report and the VTK export share."""
