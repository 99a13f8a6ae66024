"""Work in numbered parts, such as a sweep's points, and how their results join."""
