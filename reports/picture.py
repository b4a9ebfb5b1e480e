"""A mission on one page."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..guidance import Trajectory
from ..missions import Mission
from .figures import FAILED, ROUTE, SAFE, TRACK
from .summary import figures, headline
from .views import draw_3d, draw_from_above, draw_from_side, site_triangles, view_box


def draw_mission(mission: Mission) -> Figure:
    """The route in 3D, from above and from the side, and clearance and speed over time."""
    trajectory = mission.trajectory
    figure = Figure(figsize=(13, 9.5 if trajectory else 7.5), layout="constrained")
    heights = [0.55, 2, 2, 1.2][: 4 if trajectory else 3]
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    _draw_verdict(figure.add_subplot(grid[0, :]), mission)

    site = site_triangles(mission)
    box = view_box(mission, site)
    space = figure.add_subplot(grid[1:3, 0], projection="3d", computed_zorder=False)
    draw_3d(space, mission, site, box)
    space.legend(loc="upper left", ncols=4, frameon=False, fontsize=9)
    draw_from_above(figure.add_subplot(grid[1, 1]), mission, site, box)
    draw_from_side(figure.add_subplot(grid[2, 1]), mission, site, box)
    if trajectory:
        _draw_clearance(figure.add_subplot(grid[3, 0]), trajectory, mission.scene.margin)
        _draw_speed(figure.add_subplot(grid[3, 1]), trajectory)
    return figure


def _draw_verdict(axes: Axes, mission: Mission) -> None:
    axes.set_axis_off()
    details = mission.reason or ".   ".join(f"{label}: {text}" for label, text in figures(mission))
    colour = SAFE if mission.safe else FAILED
    title = textwrap.shorten(headline(mission), 100)
    axes.text(0, 1, title, size=15, weight="bold", color=colour, va="top", parse_math=False)
    axes.text(0, 0.55, textwrap.fill(details, 165, max_lines=3), va="top", parse_math=False)


def _draw_clearance(axes: Axes, trajectory: Trajectory, margin: float) -> None:
    clearance = trajectory.channels["clearance_m"]
    axes.set(xlabel="Time (s)", ylabel="Hull clearance (m)")
    if not np.isfinite(clearance).any():
        axes.text(0.5, 0.5, "No obstacles", ha="center", transform=axes.transAxes)
        return
    axes.plot(trajectory.time, clearance, color=ROUTE)
    axes.axhline(margin, color=FAILED, ls="--", lw=1, label="Margin")
    axes.legend(frameon=False)


def _draw_speed(axes: Axes, trajectory: Trajectory) -> None:
    axes.plot(trajectory.time, trajectory.channels["speed_m_s"], color=TRACK)
    axes.set(xlabel="Time (s)", ylabel="Speed over ground (m/s)", ylim=(0, None))
