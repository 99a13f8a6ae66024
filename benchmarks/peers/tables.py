"""A benchmark model's tables, as arrays."""

import numpy as np

ALL_DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]


class Frame:
    """Members of rectangular section in one material, with clamped supports."""

    def __init__(self, tables):
        number = {name: i for i, name in enumerate(tables["nodes"])}
        self.places = np.array(list(tables["nodes"].values()))
        self.ends = np.array([[number[n] for n in m["nodes"]] for m in tables["members"]])
        self.clamped = [number[name] for name in tables["supports"]]
        self.dofs = ALL_DOFS if self.places.shape[1] == 3 else ["ux", "uy", "rz"]
        (load,), (probe,) = tables["loads"], tables["probes"]
        self.load = number[load["node"]], self.dofs.index(load["dof"])
        self.probe = number[probe["node"]], self.dofs.index(probe["dof"])
        self.amplitude, self.pulse = load["amplitude"], load["signal"]["duration"]

        (self.material,) = tables["materials"].values()
        self.E, self.density, nu = (self.material[key] for key in ("E", "density", "nu"))
        self.G, self.shear_coefficient = self.E / (2 + 2 * nu), 10 * (1 + nu) / (12 + 11 * nu)
        sections = [tables["sections"][member["section"]] for member in tables["members"]]
        b, h = np.array([[section["width"], section["height"]] for section in sections]).T
        self.A, self.Iz, self.Iy = b * h, b * h**3 / 12, h * b**3 / 12
        odd = np.arange(1, 2000, 2)[:, None]
        series = (np.tanh(odd * np.pi * h / (2 * b)) / odd**5.0).sum(axis=0)
        self.J = h * b**3 / 3 * (1 - 192 * b / (np.pi**5 * h) * series)

        chord = np.diff(self.places[self.ends], axis=1)[:, 0]
        self.length = np.linalg.norm(chord, axis=1)
        self.direction = chord / self.length[:, None]

    def rotations(self):
        """From global to local dofs at one node, (member, dof, dof)."""
        x = np.pad(self.direction, ((0, 0), (0, 3 - self.direction.shape[1])))
        if len(self.dofs) == 3:
            z = np.broadcast_to([0.0, 0.0, 1.0], x.shape)
            return np.stack([x, np.cross(z, x), z], axis=1)
        z = np.cross(x, np.where(abs(x[:, 1:2]) > 0.999, [1.0, 0, 0], [0, 1.0, 0]))
        return np.kron(np.eye(2), np.stack([x, np.cross(z, x), z], axis=1))

    def meshed(self, elements):
        """All nodes' places, and the nodes (member, `elements` + 1) along each member."""
        shares = np.arange(1, elements)[:, None] / elements
        start, end = self.places[self.ends.T][:, :, None]
        inner = (start + shares * (end - start)).reshape(-1, self.places.shape[1])
        numbers = len(self.places) + np.arange(len(inner)).reshape(len(self.ends), -1)
        chains = np.hstack([self.ends[:, :1], numbers, self.ends[:, 1:]])
        return np.vstack([self.places, inner]), chains
