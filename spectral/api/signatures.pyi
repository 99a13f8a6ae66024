# What each table's constructor takes. `make signatures` writes this file from the fields.
# mypy: disable-error-code="assignment"

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from spectral import model

_Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | str
_Count: TypeAlias = int | np.integer[Any] | str
_Text: TypeAlias = str | int

def __getattr__(name: str) -> Any: ...

class Bands(model.Bands):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...] | None
    phases: Range | tuple[tuple[float, ...], ...] | None
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["bands"] = ...,
        frequencies: model.Range
        | Mapping[str, Any]
        | Sequence[_Number]
        | NDArray[Any]
        | None = ...,
        phases: model.Range
        | Mapping[str, Any]
        | Sequence[Sequence[_Number] | NDArray[Any]]
        | NDArray[Any]
        | None = ...,
        path: Sequence[_Text] | None = ...,
        corners: Mapping[Any, Sequence[_Number] | NDArray[Any]] = ...,
        points: _Count = ...,
        count: _Count | None = ...,
        shapes: bool = ...,
    ) -> None: ...

class Buckling(model.Buckling):
    sweep: dict[str, Range | tuple[float, ...]]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["buckling"] = ...,
        count: _Count = ...,
        shapes: bool = ...,
    ) -> None: ...

class Bush(model.Bush):
    def __init__(
        self,
        *,
        x: Sequence[_Number] | NDArray[Any] | None = ...,
        y: Sequence[_Number] | NDArray[Any] | None = ...,
        node: _Text | None = ...,
        nodes: Sequence[_Text] | None = ...,
        stiffness: Any | None = ...,
        damping: Any | None = ...,
        loss_factor: _Number = ...,
        location: Sequence[_Number] | NDArray[Any] | None = ...,
        name: _Text | None = ...,
    ) -> None: ...

class Case(model.Case):
    materials: dict[str, Material]
    sections: dict[str, Section]
    theories: dict[str, Theory]
    members: tuple[Member, ...]
    supports: dict[
        str, Literal["clamped", "fixed", "pinned", "anechoic"] | tuple[str, ...] | Support
    ]
    foundations: tuple[Foundation, ...]
    springs: tuple[Spring, ...]
    bushes: tuple[Bush, ...]
    rigid_links: tuple[RigidLink, ...]
    constraints: tuple[Constraint, ...]
    masses: tuple[Mass, ...]
    matrices: tuple[Matrices, ...]
    periodic: tuple[Periodic, ...]
    plate: Plate | None
    damping: Damping | None
    loads: tuple[Load, ...]
    initial: tuple[Initial, ...]
    probes: tuple[Probe, ...]
    analyses: dict[
        str,
        FrequencyResponse
        | TimeResponse
        | Modes
        | DampedModes
        | Dispersion
        | Scattering
        | WaveField
        | Static
        | Buckling
        | RandomResponse
        | Bands,
    ]
    def __init__(
        self,
        *,
        title: _Text = ...,
        dofs: Sequence[Literal["ux", "uy", "uz", "rx", "ry", "rz"]] | None = ...,
        up: Literal["y", "z"] | None = ...,
        accept: Sequence[_Text] = ...,
        parameters: Mapping[Any, _Number] = ...,
        materials: Mapping[Any, model.Material | Mapping[str, Any]] = ...,
        sections: Mapping[Any, model.Section | Mapping[str, Any]] = ...,
        theories: Mapping[Any, model.Theory | Mapping[str, Any]] = ...,
        nodes: Mapping[Any, Sequence[_Number] | NDArray[Any]] = ...,
        members: Sequence[model.Member | Mapping[str, Any]] = ...,
        supports: Mapping[
            Any,
            Literal["clamped", "fixed", "pinned", "anechoic"]
            | Sequence[_Text]
            | model.Support
            | Mapping[str, Any],
        ] = ...,
        foundations: Sequence[model.Foundation | Mapping[str, Any]] = ...,
        springs: Sequence[model.Spring | Mapping[str, Any]] = ...,
        bushes: Sequence[model.Bush | Mapping[str, Any]] = ...,
        rigid_links: Sequence[model.RigidLink | Mapping[str, Any]] = ...,
        constraints: Sequence[model.Constraint | Mapping[str, Any]] = ...,
        masses: Sequence[model.Mass | Mapping[str, Any]] = ...,
        matrices: Sequence[model.Matrices | Mapping[str, Any]] = ...,
        periodic: Sequence[model.Periodic | Mapping[str, Any]] = ...,
        plate: model.Plate | Mapping[str, Any] | None = ...,
        damping: model.Damping | Mapping[str, Any] | None = ...,
        loads: Sequence[model.Load | Mapping[str, Any]] = ...,
        initial: Sequence[model.Initial | Mapping[str, Any]] = ...,
        probes: Sequence[model.Probe | Mapping[str, Any]] = ...,
        analyses: Mapping[
            Any,
            model.FrequencyResponse
            | Mapping[str, Any]
            | model.TimeResponse
            | model.Modes
            | model.DampedModes
            | model.Dispersion
            | model.Scattering
            | model.WaveField
            | model.Static
            | model.Buckling
            | model.RandomResponse
            | model.Bands,
        ] = ...,
    ) -> None: ...

class Constraint(model.Constraint):
    def __init__(
        self,
        *,
        terms: Sequence[
            Sequence[_Text | Literal["ux", "uy", "uz", "rx", "ry", "rz"] | _Number] | NDArray[Any]
        ]
        | NDArray[Any],
        name: _Text | None = ...,
    ) -> None: ...

class DampedModes(model.DampedModes):
    sweep: dict[str, Range | tuple[float, ...]]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["damped_modes"] = ...,
        count: _Count,
        shapes: bool = ...,
        fill: Literal["static", "exact"] = ...,
    ) -> None: ...

class Damping(model.Damping):
    rayleigh: Rayleigh | None
    def __init__(
        self,
        *,
        rayleigh: model.Rayleigh | Mapping[str, Any] | None = ...,
        ratio: _Number | None = ...,
    ) -> None: ...

class Dispersion(model.Dispersion):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["dispersion"] = ...,
        frequencies: model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any],
        member: _Text | None = ...,
        max_wavenumber: _Number | None = ...,
        damped: bool = ...,
    ) -> None: ...

class Foundation(model.Foundation):
    def __init__(
        self,
        *,
        member: _Text,
        dof: _Text,
        stiffness: _Number = ...,
        damping: _Number = ...,
        loss_factor: _Number = ...,
        shear: _Number = ...,
    ) -> None: ...

class FrequencyResponse(model.FrequencyResponse):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...]
    wavenumbers: Wavenumbers | None
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        load_cases: Sequence[_Text] | None = ...,
        type: Literal["frequency_response"] = ...,
        frequencies: model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any],
        tolerance: _Number = ...,
        wavenumbers: model.Wavenumbers | Mapping[str, Any] | None = ...,
        reference: _Text | None = ...,
    ) -> None: ...

class Import(model.Import):
    def __init__(
        self,
        file: PathLike[str] | _Text,
        *,
        units: Sequence[_Text] | None = ...,
        subcase: _Count | None = ...,
        spc: _Count | None = ...,
        mpc: _Count | None = ...,
        skip: Sequence[_Text] = ...,
        interface: Literal["free", "rigid", "fixed"] | None = ...,
        finite_elements: bool = ...,
    ) -> None: ...

class Initial(model.Initial):
    def __init__(
        self,
        *,
        members: Sequence[_Text] = ...,
        nodes: Sequence[_Text] = ...,
        dof: Literal["ux", "uy", "uz", "rx", "ry", "rz"] | None = ...,
        velocity: _Number | None = ...,
        release: _Text | None = ...,
    ) -> None: ...

class Load(model.Load):
    signal: Signal | None
    def __init__(
        self,
        *,
        node: _Text | None = ...,
        member: _Text | None = ...,
        at: _Number | None = ...,
        ground: Literal["ux", "uy", "uz"] | None = ...,
        point: Sequence[_Number] | NDArray[Any] | None = ...,
        line: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
        patch: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
        dof: _Text | None = ...,
        amplitude: _Number = ...,
        per_length: _Number | Sequence[_Number] | NDArray[Any] | None = ...,
        pressure: _Number | None = ...,
        signal: model.Signal | Mapping[str, Any] | None = ...,
        load_case: _Text | None = ...,
        span: Sequence[_Number] | NDArray[Any] | None = ...,
        axes: Literal["global", "local"] = ...,
        gravity: Sequence[_Number] | NDArray[Any] | None = ...,
        phase: _Number = ...,
        unbalance: _Number | None = ...,
        support: _Text | None = ...,
        motion: Literal["displacement", "velocity", "acceleration"] | None = ...,
        path: Sequence[_Text] | None = ...,
        speed: _Number | None = ...,
        axles: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
        wall: _Text | None = ...,
        x: _Number | Sequence[_Number] | NDArray[Any] | None = ...,
    ) -> None: ...

class Mass(model.Mass):
    def __init__(
        self,
        *,
        node: _Text = ...,
        mass: _Number = ...,
        inertia: _Number
        | Sequence[_Number]
        | NDArray[Any]
        | Sequence[Sequence[_Number] | NDArray[Any]] = ...,
        offset: Sequence[_Number] | NDArray[Any] | None = ...,
        point: Sequence[_Number] | NDArray[Any] | None = ...,
        size: Sequence[_Number] | NDArray[Any] | None = ...,
    ) -> None: ...

class Material(model.Material):
    rayleigh: Rayleigh | None
    prony: tuple[PronyTerm, ...]
    def __init__(
        self,
        *,
        E: _Number | None = ...,
        density: _Number | None = ...,
        nu: _Number | None = ...,
        G: _Number | None = ...,
        loss_factor: _Number = ...,
        rayleigh: model.Rayleigh | Mapping[str, Any] | None = ...,
        prony: Sequence[model.PronyTerm | Mapping[str, Any]] = ...,
        Ex: _Number | None = ...,
        Ey: _Number | None = ...,
        nu_xy: _Number | None = ...,
        Gxy: _Number | None = ...,
        Gxz: _Number | None = ...,
        Gyz: _Number | None = ...,
    ) -> None: ...

class Matrices(model.Matrices):
    def __init__(
        self,
        *,
        dofs: Sequence[Sequence[_Text | Literal["ux", "uy", "uz", "rx", "ry", "rz"]]],
        K: Any | None = ...,
        C: Any | None = ...,
        M: Any | None = ...,
        name: _Text | None = ...,
    ) -> None: ...

class Member(model.Member):
    def __init__(
        self,
        *,
        nodes: Sequence[_Text],
        section: _Text | Sequence[_Text] = ...,
        material: _Text | None = ...,
        name: _Text | None = ...,
        theory: _Text = ...,
        hinges: Sequence[Literal["start", "end"]] = ...,
        orientation: Sequence[_Number] | NDArray[Any] | None = ...,
        elements: _Count | None = ...,
        mass_matrix: Literal["consistent", "lumped"] = ...,
        substructure: _Text | None = ...,
        through: Sequence[_Number] | NDArray[Any] | None = ...,
        added_mass: _Number = ...,
        axial_force: _Number = ...,
        warping: bool = ...,
        rod: Literal["love", "mindlin-herrmann"] | None = ...,
        neglect: Sequence[
            Literal[
                "rotary_inertia",
                "torsional_inertia",
                "stretching",
                "torsion",
                "bending_xy",
                "bending_xz",
            ]
        ] = ...,
        offsets: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
        releases: Any | None = ...,
    ) -> None: ...

class Modes(model.Modes):
    sweep: dict[str, Range | tuple[float, ...]]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["modes"] = ...,
        count: _Count | None = ...,
        below: _Number | None = ...,
        shapes: bool = ...,
        fill: Literal["static", "exact"] = ...,
        method: Literal["auto", "count", "lanczos"] = ...,
        reference: _Text | None = ...,
    ) -> None: ...

class Panel(model.Panel):
    plies: tuple[Ply, ...]
    def __init__(
        self,
        *,
        thickness: _Number | None = ...,
        material: _Text | None = ...,
        plies: Sequence[model.Ply | Mapping[str, Any]] = ...,
        width: _Number,
    ) -> None: ...

class Periodic(model.Periodic):
    def __init__(self, *, pairs: Sequence[Sequence[_Text]]) -> None: ...

class Plate(model.Plate):
    panels: tuple[Panel, ...]
    walls: tuple[Wall, ...]
    def __init__(
        self,
        *,
        edges: Sequence[Literal["simply-supported", "clamped", "free", "guided", "anechoic"]] = ...,
        panels: Sequence[model.Panel | Mapping[str, Any]] = ...,
        length: _Number | None = ...,
        theory: Literal["kirchhoff", "mindlin"] = ...,
        shear_coefficient: _Number = ...,
        nodes: Mapping[Any, Sequence[_Number] | NDArray[Any]] = ...,
        walls: Sequence[model.Wall | Mapping[str, Any]] = ...,
        supports: Mapping[
            Any,
            Literal["clamped", "fixed", "pinned", "simply-supported", "free"]
            | Sequence[Literal["ux", "uy", "uz", "rx"]],
        ] = ...,
    ) -> None: ...

class Ply(model.Ply):
    def __init__(self, *, thickness: _Number, material: _Text, angle: _Number = ...) -> None: ...

class Probe(model.Probe):
    def __init__(
        self,
        *,
        name: _Text,
        node: _Text | None = ...,
        member: _Text | None = ...,
        at: _Number | None = ...,
        point: Sequence[_Number] | NDArray[Any] | None = ...,
        dof: _Text | None = ...,
        quantity: Literal[
            "displacement",
            "velocity",
            "acceleration",
            "reaction",
            "force",
            "moment",
            "strain",
            "stress",
            "bimoment",
            "warping_stress",
            "power",
        ] = ...,
        fibre: Sequence[_Number] | NDArray[Any] | None = ...,
        sectorial: _Number | None = ...,
        component: Literal["xx", "yy", "xy"] | None = ...,
        absolute: bool = ...,
        low_pass: _Number | None = ...,
        cell: _Count | Sequence[_Count] | NDArray[Any] = ...,
        wall: _Text | None = ...,
        x: _Number | None = ...,
        face: Literal["top", "middle", "bottom"] = ...,
    ) -> None: ...

class PronyTerm(model.PronyTerm):
    def __init__(self, *, weight: _Number, time: _Number) -> None: ...

class RandomResponse(model.RandomResponse):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...] | None
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["random_response"] = ...,
        psd: Mapping[Any, Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any]],
        frequencies: model.Range
        | Mapping[str, Any]
        | Sequence[_Number]
        | NDArray[Any]
        | None = ...,
        tolerance: _Number = ...,
    ) -> None: ...

class Range(model.Range):
    def __init__(
        self, start: _Number, stop: _Number, count: _Count, spacing: Literal["linear", "log"] = ...
    ) -> None: ...

class Rayleigh(model.Rayleigh):
    def __init__(self, *, alpha: _Number = ..., beta: _Number = ...) -> None: ...

Record = model.Record

class RigidLink(model.RigidLink):
    def __init__(
        self,
        *,
        nodes: Sequence[_Text],
        dofs: Sequence[Literal["ux", "uy", "uz", "rx", "ry", "rz"]] | None = ...,
        name: _Text | None = ...,
    ) -> None: ...

class Scattering(model.Scattering):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        type: Literal["scattering"] = ...,
        frequencies: model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any],
    ) -> None: ...

class Section(model.Section):
    def __init__(
        self,
        *,
        designation: _Text | None = ...,
        shape: Literal["rectangle", "circle", "tube", "box", "i", "channel", "tee", "angle"]
        | None = ...,
        width: _Number | None = ...,
        height: _Number | None = ...,
        diameter: _Number | None = ...,
        thickness: _Number | None = ...,
        flange_thickness: _Number | None = ...,
        web_thickness: _Number | None = ...,
        rotation: _Number | None = ...,
        A: _Number | None = ...,
        Iy: _Number | None = ...,
        Iz: _Number | None = ...,
        Iyz: _Number | None = ...,
        J: _Number | None = ...,
        shear_coefficient: _Number | None = ...,
        shear_coefficient_y: _Number | None = ...,
        shear_coefficient_z: _Number | None = ...,
        Cw: _Number | None = ...,
        EA: _Number | None = ...,
        EIy: _Number | None = ...,
        EIz: _Number | None = ...,
        EIyz: _Number | None = ...,
        GJ: _Number | None = ...,
        kGAy: _Number | None = ...,
        kGAz: _Number | None = ...,
        ECw: _Number | None = ...,
        mass: _Number | None = ...,
        polar_inertia: _Number | None = ...,
        rotary_inertia_y: _Number | None = ...,
        rotary_inertia_z: _Number | None = ...,
        rotary_inertia_yz: _Number | None = ...,
        mass_offset: Sequence[_Number] | NDArray[Any] | None = ...,
        stiffness_matrix: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
        mass_matrix: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any] | None = ...,
    ) -> None: ...

class Signal(model.Signal):
    def __init__(
        self,
        *,
        shape: Literal["step", "impulse", "hann", "half_sine", "tone_burst", "sine", "swept_sine"]
        | None = ...,
        delay: _Number = ...,
        duration: _Number | None = ...,
        frequency: _Number | None = ...,
        cycles: _Number | None = ...,
        frequencies: Sequence[_Number] | NDArray[Any] | None = ...,
        spacing: Literal["linear", "log"] | None = ...,
        file: PathLike[str] | _Text | None = ...,
        column: _Text | _Count | None = ...,
        unit: _Text | None = ...,
        step: _Number | None = ...,
        wrapped: bool = ...,
        decimal: Literal[".", ","] | None = ...,
        convert: bool = ...,
        record: Any | None = ...,
    ) -> None: ...

class Spring(model.Spring):
    def __init__(
        self,
        *,
        dof: _Text,
        node: _Text | None = ...,
        nodes: Sequence[_Text] | None = ...,
        stiffness: _Number = ...,
        damping: _Number = ...,
        loss_factor: _Number = ...,
        point: Sequence[_Number] | NDArray[Any] | None = ...,
        size: Sequence[_Number] | NDArray[Any] | None = ...,
    ) -> None: ...

class Static(model.Static):
    sweep: dict[str, Range | tuple[float, ...]]
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        load_cases: Sequence[_Text] | None = ...,
        type: Literal["static"] = ...,
        points: _Count = ...,
    ) -> None: ...

class Support(model.Support):
    def __init__(
        self,
        *,
        x: Sequence[_Number] | NDArray[Any] | None = ...,
        y: Sequence[_Number] | NDArray[Any] | None = ...,
        held: Sequence[_Text],
    ) -> None: ...

class Theory(model.Theory):
    def __init__(
        self,
        *,
        fields: Sequence[_Text],
        strains: Sequence[Mapping[Any, _Number]],
        stiffness: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any],
        mass: Sequence[Sequence[_Number] | NDArray[Any]] | NDArray[Any],
        constraints: Sequence[Mapping[Any, _Number]] = ...,
    ) -> None: ...

class TimeResponse(model.TimeResponse):
    sweep: dict[str, Range | tuple[float, ...]]
    wavenumbers: Wavenumbers | None
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        load_cases: Sequence[_Text] | None = ...,
        type: Literal["time_response"] = ...,
        duration: _Number,
        step: _Number,
        tolerance: _Number = ...,
        max_frequency: _Number | None = ...,
        wavenumbers: model.Wavenumbers | Mapping[str, Any] | None = ...,
        reference: _Text | None = ...,
    ) -> None: ...

class Wall(model.Wall):
    plies: tuple[Ply, ...]
    def __init__(
        self,
        *,
        thickness: _Number | None = ...,
        material: _Text | None = ...,
        plies: Sequence[model.Ply | Mapping[str, Any]] = ...,
        nodes: Sequence[_Text],
        name: _Text | None = ...,
    ) -> None: ...

class WaveField(model.WaveField):
    sweep: dict[str, Range | tuple[float, ...]]
    frequencies: Range | tuple[float, ...] | None
    x: Range | tuple[float, ...] | None
    y: Range | tuple[float, ...] | None
    def __init__(
        self,
        *,
        sweep: Mapping[
            Any, model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any]
        ] = ...,
        preload: _Text | None = ...,
        load_cases: Sequence[_Text] | None = ...,
        type: Literal["field"] = ...,
        frequencies: model.Range
        | Mapping[str, Any]
        | Sequence[_Number]
        | NDArray[Any]
        | None = ...,
        duration: _Number | None = ...,
        step: _Number | None = ...,
        x: model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any] | None = ...,
        y: model.Range | Mapping[str, Any] | Sequence[_Number] | NDArray[Any] | None = ...,
        points: _Count = ...,
        tolerance: _Number = ...,
        quantity: Literal["displacement", "force", "moment", "strain", "stress"] = ...,
        dof: _Text | None = ...,
        fibre: Sequence[_Number] | NDArray[Any] | None = ...,
        component: Literal["xx", "yy", "xy"] | None = ...,
        face: Literal["top", "middle", "bottom"] | None = ...,
    ) -> None: ...

class Wavenumbers(model.Wavenumbers):
    def __init__(self, *, period: _Number, count: _Count) -> None: ...
