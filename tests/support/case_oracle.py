"""The frame of a case file, put to the independent solutions with all its defaults filled in."""

import frame_oracle
import numpy as np
from frame_oracle import DOFS, INERTIAS, STIFFNESSES, UNIT, vector
from scipy import linalg
from textbook_sections import by_stiffness

ORDER = {"velocity": 1, "acceleration": 2}


def spelled_out(tables):
    """The tables with a name, a material, a theory and a section by stiffness for each member."""
    members, sections = [], {}
    for number, member in enumerate(tables["members"]):
        member = {"name": str(number), "material": "none", "theory": "timoshenko"} | member
        if "section" in member:
            sections[member["name"]] = by_stiffness(tables, member, 0.5)
            member |= {"section": member["name"], "given": dict(member)}
        members.append(member)
    materials = {"none": {}} | tables.get("materials", {})
    return {"supports": {}, "rigid_links": [], "probes": []} | {
        **tables,
        "members": members,
        "sections": sections,
        "materials": {name: {"loss_factor": 0.0} | keys for name, keys in materials.items()},
        "loads": [{"amplitude": 1.0} | load for load in tables.get("loads", ())],
    }


def undamped(tables):
    """The `spelled_out` tables with no loss in their materials."""
    tables = spelled_out(tables)
    return tables | {"materials": {name: {} for name in tables["materials"]}}


class Frame(frame_oracle.Frame):
    """It also has springs, foundations, tapers in a plane, Rayleigh's damping and probes."""

    def __init__(self, tables, terms=14):
        self.given, tables = tables, spelled_out(tables)
        for section in tables["sections"].values():
            # These only scale unknowns that the member does not have.
            section |= {name: section.get(name) or 1e6 for name in STIFFNESSES}
        tables["masses"] = [{"offset": [], "inertia": 0.0} | m for m in tables.get("masses", ())]
        for mass in tables["masses"]:
            if not np.ndim(mass["inertia"]):
                mass["inertia"] = mass["inertia"] * np.eye(3)
        springs = [
            spring
            | {key: {spring["dof"]: spring.get(key, 0.0)} for key in ("stiffness", "damping")}
            for spring in tables.get("springs", ())
        ]
        bush = {"x": [1, 0, 0], "damping": {}, "loss_factor": 0.0}
        tables["bushes"] = [bush | each for each in [*tables.get("bushes", ()), *springs]]
        super().__init__(tables, terms)

    def _add_bar(self, bar):
        if isinstance(bar.keys["given"]["section"], list):
            along = by_stiffness(self.given, bar.keys["given"], bar.x / bar.length)
            bar.stiffness = np.array([along[name] for name in STIFFNESSES])
            bar.inertia = UNIT * np.array([along[name] for name in INERTIAS]).T[..., None]
        super()._add_bar(bar)
        own = bar.own, bar.own
        if rayleigh := self.tables["materials"][bar.keys["material"]].get("rayleigh"):
            self.C[own] += rayleigh["alpha"] * self.M[own] + rayleigh["beta"] * self.K[own]
        for bed in self.tables.get("foundations", ()):
            if bed["member"] == bar.keys["name"]:
                springs = bar.energy(bar.motions, np.diag(UNIT[DOFS.index(bed["dof"])]))
                self.K[own] += bed["stiffness"] * springs
                self.loss[own] += bed["stiffness"] * bed.get("loss_factor", 0.0) * springs

    def frequencies(self, count):
        """The lowest, in Hz."""
        return np.sqrt(self.lowest(self.K, self.M, count)[0]) / (2 * np.pi)

    def eigenvalues(self, count):
        """The damped ones of least modulus with Im s > 0, in rad/s."""
        K, C, M = (self.reduced(matrix) for matrix in (self.K, self.C, self.M))
        companion = np.vstack([-linalg.solve(K, np.hstack([C, M])), np.eye(len(K), 2 * len(K))])
        inverse = linalg.eigvals(companion)
        return 1 / np.array(sorted(inverse[inverse.imag < 0], key=abs)[::-1][:count])

    def bloch_frequencies(self, phases, count):
        """The lowest of a periodic cell in Hz, for a phase in each direction."""
        ties = [
            self.tip(second) - np.exp(-1j * phase) * self.tip(first)
            for table, phase in zip(self.tables["periodic"], phases, strict=True)
            for first, second in table["pairs"]
        ]
        basis, shift = self.free @ linalg.null_space(np.vstack(ties) @ self.free, 1e-10), 1e6
        K, M = (basis.conj().T @ matrix @ basis for matrix in (self.K, self.M))
        inverse = linalg.eigvalsh(M, K + shift * M)[::-1][:count]
        return np.sqrt(abs(1 / inverse - shift)) / (2 * np.pi)

    def _force(self, load, s):
        """The vector (s, unknown) of one load."""
        if "ground" in load:
            moved = np.zeros(self.size)
            along = UNIT[DOFS.index(load["ground"])]
            moved[: 6 * len(self.places)] = np.tile(along, len(self.places))
            for bar in self.bars:
                moved[bar.own][: len(self.active)] = (bar.axes @ along)[self.active]
            return np.outer(s**0, -load["amplitude"] * self.M @ moved)
        size = -load["unbalance"] * s**2 if "unbalance" in load else load["amplitude"] * s**0
        row = self.tip(load["node"])[DOFS.index(load["dof"])]
        return np.outer(size * np.exp(1j * load.get("phase", 0)), row)

    def response(self, s, load_case=None):
        """The probes' readings (probe, s), for loads at nodes or on the ground."""
        s = np.asarray(s, complex)
        force = sum(self._force(load, s) for load in self.loads(load_case))
        matrices = np.array([self.K, self.loss, self.C, self.M])
        factors = np.array([s**0, 1j * (s != 0), s, s * s]).T
        reduced = np.array([self.reduced(matrix) for matrix in matrices], complex)
        solved = [
            np.linalg.solve(np.tensordot(factor, reduced, 1), load)
            for factor, load in zip(factors, force @ self.free, strict=True)
        ]
        state = np.array(solved) @ self.free.T
        resisted = np.einsum("sm,msu->su", factors, state @ matrices)
        multipliers = (resisted - force) @ self.inverse
        return np.array([self._read(p, s, state, multipliers) for p in self.tables["probes"]])

    def _read(self, probe, s, state, multipliers):
        quantity, dof = probe.get("quantity"), DOFS.index(probe.get("dof", "ux"))
        if quantity == "reaction":
            return multipliers[:, self.held[probe["node"], probe["dof"]][0]]
        if "node" in probe:
            ground = sum(q["amplitude"] for q in self.tables["loads"] if "ground" in q)
            moved = state @ self.tip(probe["node"])[dof] * s ** ORDER.get(quantity, 0)
            return moved + ground * probe.get("absolute", False)
        bar = next(bar for bar in self.bars if bar.keys["name"] == probe["member"])
        if quantity is None:
            return bar.displacement(state, probe["at"])[:, 0, dof]
        material = self.tables["materials"][bar.keys["material"]]
        strain = bar.at(bar.strains, probe["at"])[0] @ state[:, bar.own].T
        strain = strain * (1 + 1j * material["loss_factor"] * (s != 0))
        if quantity == "force":
            return bar.stiffness[dof] * strain[dof]
        y, z = vector(probe["fibre"])[:2]
        return material["E"] * (strain[0] + z * strain[4] - y * strain[5])
