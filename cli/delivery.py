"""Handing a mission to the user: its files, its summary and the exit code."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

import typer

from ..environments import Scene
from ..files.progress import log
from ..missions import Mission
from ..missions.formats import FORMATS
from ..reports import save_report
from ..reports.saving import REPORT_EXTENSIONS
from ..reports.summary import summarise
from .console import print_result
from .outputs import require_extension, require_outputs

NOT_SAFE = 1


class Delivery:
    def __init__(
        self,
        outputs: Sequence[Path],
        trajectory: Path | None,
        as_json: bool,
        inputs: Sequence[str | None],
    ) -> None:
        for file in outputs:
            require_extension(file, [*FORMATS, *REPORT_EXTENSIONS])
        if trajectory:
            require_extension(trajectory, [".csv"])
        self._routes = [file for file in outputs if file.suffix.lower() in FORMATS]
        self._reports = [file for file in outputs if file not in self._routes]
        self._trajectory, self._as_json = trajectory, as_json
        self._files = [*outputs, *filter(None, [trajectory])]
        require_outputs(self._files, inputs)

    def require_possible(self, scene: Scene) -> None:
        """Refuse outputs that this scene cannot give, or that would replace one of its files."""
        require_outputs(self._files, [scene.vehicle, *scene.files])

    def deliver(self, mission: Mission, load_seconds: float) -> None:
        written = []
        if mission.safe:
            for file in self._routes:
                mission.save(file)
                written.append(file)
            if self._trajectory and mission.trajectory:
                mission.trajectory.save(self._trajectory)
                written.append(self._trajectory)
        for file in self._reports:
            save_report(mission, file)
            written.append(file)
        for file in self._files:
            if file not in written:
                old = " The file that is there is old." if os.path.exists(file) else ""
                cause = "the vehicle is not flown" if mission.safe else "there is no safe mission"
                log.warning(f"{file} was not written, as {cause}.{old}")

        if self._as_json:
            timing = mission.timing | {"load_s": mission.timing["load_s"] + load_seconds}
            print_result(json.dumps(mission.to_dict() | {"timing": timing}, allow_nan=False))
        else:
            files = f"\nWrote {', '.join(map(str, written))}" if written else ""
            print_result(summarise(mission) + files)
        if not mission.safe:
            raise typer.Exit(NOT_SAFE)
