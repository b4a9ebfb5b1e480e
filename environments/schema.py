"""The keys of a scene file."""

from typing import Annotated

from msgspec import Meta, field

from ..files.documents import Entry

FORMAT = 1

Triple = tuple[float, float, float]
Range = tuple[float, float]
Distance = Annotated[float, Meta(ge=0)]
Pitch = Annotated[float, Meta(ge=-90, le=90)]


class BoundsEntry(Entry):
    north: Range | None = None
    east: Range | None = None
    down: Range | None = None


class PlaceEntry(Entry):
    lat: Annotated[float, Meta(ge=-90, le=90)]
    lon: Annotated[float, Meta(ge=-180, le=360)]
    depth: float = 0.0


class SphereEntry(Entry):
    center: Triple
    radius: Distance


class SpheresEntry(Entry):
    file: str


class BoxEntry(Entry):
    center: Triple
    size: tuple[Distance, Distance, Distance]
    rotation: Triple = (0.0, 0.0, 0.0)


class MeshEntry(Entry):
    file: str
    units: str | None = None
    up: str | None = None
    position: Triple = (0.0, 0.0, 0.0)
    rotation: Triple = (0.0, 0.0, 0.0)
    tolerance: Distance | None = None


class CurrentEntry(Entry):
    down: float
    velocity: Triple


class SceneFile(Entry):
    start: Triple
    goal: Triple
    format: int = FORMAT
    name: str | None = None
    vehicle: str = "eelume"
    via: list[Triple] = []
    start_heading: float | None = None
    start_pitch: Pitch | None = None
    goal_heading: float | None = None
    goal_pitch: Pitch | None = None
    speed: Annotated[float, Meta(ge=0.01)] | None = None
    safe_radius: Distance | None = None
    margin: Distance = 0.05
    bounds: BoundsEntry = field(default_factory=BoundsEntry)
    origin: PlaceEntry | None = None
    sphere: list[SphereEntry] = []
    spheres: list[SpheresEntry] = []
    box: list[BoxEntry] = []
    mesh: list[MeshEntry] = []
    current: list[CurrentEntry] = []
