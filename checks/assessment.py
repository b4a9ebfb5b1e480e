"""Checks that a scene asks for, and that add figures of their own to the score."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..environments import Scene
from ..geometry import Route
from ..guidance import Guidance
from ..guidance.flight import Flight
from ..numerics.compiled import Floats
from ..vehicles import Vehicle
from .finding import Finding


class Flown(NamedTuple):
    """What is assessed. A bare point has no flight: its track is the route's line."""

    scene: Scene
    vehicle: Vehicle
    safe_radius: float
    route: Route
    flight: Flight | None
    guidance: Guidance


@dataclass(frozen=True, eq=False)
class Assessment:
    """figures: fields of `Score`.
    channels: series for the trajectory, with a value for each of its rows.
    detail: what reports draw and solvers repair from.
    """

    findings: Sequence[Finding] = ()
    figures: Mapping[str, float] = field(default_factory=dict)
    channels: Mapping[str, Floats] = field(default_factory=dict)
    detail: object = None
