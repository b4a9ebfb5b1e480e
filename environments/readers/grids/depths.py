"""From a grid's or a survey's values to depths: blanks, units, sign and water level."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ....files.errors import InputError
from ....files.progress import log
from ....numerics.compiled import Floats
from ...coordinates.heights import height_direction, height_unit, water_level
from ...coordinates.placement import Placement, Stated
from ...coordinates.units import name_of_length

DEEPEST_SEA = 12_000.0
# Written for "no data" by programs that then do not declare it.
USUAL_BLANKS = (999.0, 9999.0)
LIKELY_FILLS = (0, 99, 99.9, 99.99, 127, 128, 255, 999, 999.9, 999.99, 1000, 9998, 9999, 9999.9)
LIKELY_FILLS += (9999.99, 10_000, 32_767, 32_768, 65_535, 327.67, 327.68, 655.35, 3276.7, 3276.8)
# The step down to a flat patch that marks it as a fill: at zero, at a likely fill, at any value
# if the patch is the lesser part, and at any value at all.
STEP_AT_ZERO, STEP_AT_LIKELY, STEP_AT_ANY, STEP_AT_MOST = 3.0, 10.0, 50.0, 400.0
MOST_ODD_FILLS = 4
SAMPLED_VALUES = 20_000

# From a mask of the values to those that lie next to it.
Border = Callable[[np.ndarray], np.ndarray]


class NoDataError(InputError):
    """Among several tiles, this one has nothing to add."""


def to_depths(
    name: str,
    values: Floats,
    crs: Any,
    stated: Stated,
    keys: Placement,
    blanks: Sequence[float],
    spacing: tuple[Border, float] | None,
) -> str:
    """Turn `values` into metres below the surface, in place, and say how.

    spacing: how to find neighbours, and how far apart they are. With None, no fill is guessed at.
    """
    metres, known = height_unit(crs, stated, keys)
    level = water_level(name, crs, stated, keys, metres)
    for blank in blanks:
        values[_equal(values, blank)] = np.nan
    factor = metres * keys.factors[2]
    limit = DEEPEST_SEA / abs(factor)
    least, most = _range(values)
    values[(values < -limit) | (values > limit)] = np.nan
    if known == "assumed" and 0 < most - least < abs(most) and np.isnan(_range(values)[0]):
        raise InputError(
            f"its values run from {least:.5g} to {most:.5g}, past any sea. "
            'Set units, such as "mm", or nodata.'
        )
    if spacing:
        _drop_lone_blanks(values)
    least, most = _range(values)
    if np.isnan(least):
        raise NoDataError("there is no data within the bounds. Check origin, bounds and units.")
    positive = height_direction(crs, stated, keys)
    least, most = sorted((least * factor, most * factor))
    if positive is None and least < 0 < most:
        raise InputError(
            f"the values within the bounds run from {least:.5g} to {most:.5g} m, and the file does "
            'not say which way. Set positive = "up" if they are elevations, or positive = "down" '
            "if they are depths."
        )
    factor *= 1 if positive == "down" else -1
    level += keys.position[2] if keys.position else 0.0
    values *= factor
    values += level
    if positive is None:
        require_water(values, "up")
    if spacing:
        _drop_fills(name, values, factor, level, *spacing)
    return f"positive {positive or 'up'}, in {name_of_length(metres)} ({known})"


def require_not_all_fill(values: Floats, elsewhere: Callable[[], Floats]) -> None:
    """A fill that covers the whole window has no neighbours, so the rest of the file must tell."""
    value, most = _range(values)
    if value != most or not 0 < abs(value) < DEEPEST_SEA:
        return
    likely = _equal(np.array(LIKELY_FILLS), abs(value)).any()
    nines = likely and set(f"{abs(value):g}") <= set("9.")
    if not (nines and abs(value) >= min(USUAL_BLANKS)):
        others = np.abs(elsewhere())
        others = others[~_equal(others, abs(value)) & (others < DEEPEST_SEA)]
        if not len(others):
            # A level floor is made at a round depth.
            fill = likely and value % 1000
        elif nines:
            fill = np.abs(others - abs(value)).min() > STEP_AT_LIKELY
        else:
            fill = abs(value) - others.max() > (abs(value) / 2 if likely else STEP_AT_MOST)
        if not fill:
            return
    raise NoDataError(
        f"every value within the bounds is {value:.7g}, which is taken for no data. "
        "Check origin and bounds. If it is real, set nodata = []."
    )


def require_water(depths: Floats, positive: str) -> None:
    least, most = _range(depths)
    if most <= 0:
        read, other = ("elevations", "depths"), "down"
        if positive == "down":
            read, other = read[::-1], "up"
        raise InputError(
            f"there is no water here: as {read[0]}, the values within the bounds lie from "
            f"{0.0 - most:.5g} to {0.0 - least:.5g} m above the surface. If they are {read[1]}, "
            f'set positive = "{other}". For a lake, set water_level to its surface\'s height.'
        )


def next_to(mask: np.ndarray) -> np.ndarray:
    """The cells of a grid that share a side with the mask."""
    grown = mask.copy()
    grown[1:] |= mask[:-1]
    grown[:-1] |= mask[1:]
    grown[:, 1:] |= mask[:, :-1]
    grown[:, :-1] |= mask[:, 1:]
    return grown & ~mask


def _range(values: Floats) -> tuple[float, float]:
    return float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))


def _equal(values: Floats, value: float, size: float | None = None) -> np.ndarray:
    """To single precision, for a number of this size."""
    slack = 1e-6 * abs(value if size is None else size) + 1e-9
    return (values >= value - slack) & (values <= value + slack)


def _drop_lone_blanks(values: Floats) -> None:
    least, most = _range(values)
    for usual in USUAL_BLANKS:
        if max(-least, most) >= usual:
            sizes = np.abs(values)
            near = sizes[(sizes > 0.98 * usual) & (sizes < 1.02 * usual)]
            if np.all(near == usual) and np.any(sizes < usual / 2):
                values[sizes == usual] = np.nan


def _drop_fills(
    name: str, depths: Floats, factor: float, level: float, border: Border, spacing: float
) -> None:
    """Blank each flat patch that lies far deeper than all round it. A shallow one only blocks."""
    least, most = _range(depths)
    doubts = {}

    def dropped(depth: float, least_step: float | None = None) -> bool:
        """least_step: that which marks this value, if it is a likely fill."""
        if not max(least + STEP_AT_ZERO, 0) < depth <= most * (1 + 1e-6):
            return False
        patch = _equal(depths, depth, depth - level)
        if not (count := int(patch.sum())):
            return False
        beside = depths[border(patch)]
        beside = beside[~np.isnan(beside)]
        # A patch that is ringed by blanks is judged against all the rest.
        beside = beside if len(beside) else depths[~patch & ~np.isnan(depths)]
        if not len(beside):
            return False
        usual, value = float(np.quantile(beside, 0.9)), (depth - level) / factor + 0.0
        step, abrupt = depth - usual, depth - usual > spacing / 3 or depth > 5 * abs(usual)
        found = f"{count:,} values are all {value:.7g}, {step:,.0f} m below their neighbours"
        if least_step:
            fill = abrupt and step > least_step
        else:
            small = 2 * count < np.count_nonzero(~np.isnan(depths))
            fill = step > max(
                STEP_AT_ANY if small else STEP_AT_MOST, 2 * spacing, min(usual, STEP_AT_MOST)
            )
            # A lesser step must double the depth, at a value that is repeated or was typed.
            sheer = step > 2 * spacing and abs(value - round(value)) < 1e-6
            odd = step > max(STEP_AT_LIKELY, abs(usual)) and (sheer or (count > 3 and abrupt))
            # A made grid may be a level floor round blocks, or a level shelf round a channel.
            fill = fill or (odd and small and np.ptp(beside) > 0)
            if odd and not fill:
                doubts[f"{value:.7g}"] = found
        if fill:
            depths[patch] = np.nan
            log.warning(
                f"{name}: {found}, and are taken for no data. If they are real, set nodata = []."
            )
        return bool(fill)

    for value in sorted({sign * fill for fill in LIKELY_FILLS for sign in (1, -1)}):
        dropped(value * factor + level, STEP_AT_LIKELY if value else STEP_AT_ZERO)
    for _ in range(MOST_ODD_FILLS):
        if not dropped(_range(depths)[1]):
            break
    # Where the floor slopes, a fill need not be the deepest value.
    for depth in _repeated(depths) if most > least + STEP_AT_LIKELY else ():
        dropped(depth)
    for value, found in doubts.items():
        log.warning(
            f"{name}: {found}. If that means no data, set nodata = {value}. "
            "If they are real, set nodata = []."
        )


def _repeated(depths: Floats) -> list[float]:
    """The few values that are far commoner than those next to them in size."""
    places = np.random.default_rng(0).integers(depths.size, size=SAMPLED_VALUES)
    few = depths.flat[places] if depths.size > SAMPLED_VALUES else depths
    values, counts = np.unique(few[~np.isnan(few)], return_counts=True)
    padded = np.pad(counts, 1, constant_values=1)
    peaks = np.flatnonzero(counts > 3 * np.maximum(padded[:-2], padded[2:]))
    return values[peaks[np.argsort(-counts[peaks])][:MOST_ODD_FILLS]].tolist()
