"""Sorting boxes into a tree with eight children a node."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...numerics.compiled import Ints, helper, index_stack, kernel
from ...numerics.simd import WIDTH
from ...numerics.threads import in_parallel

Singles = NDArray[np.float32]

# Deeper than this, nodes split by count, so that no walk can outgrow its stack.
MAX_SPATIAL_DEPTH = 16
# With more boxes than this, the branches under the first nodes are built side by side.
MOST_IN_ONE_PIECE, FIRST_NODES = 50_000, 1 + WIDTH

LOW, HIGH, CENTRE = 0, 3, 6
FIRST, COUNT, DEPTH = range(3)


class Nodes(NamedTuple):
    """See `Bvh`."""

    child_boxes: Singles
    children: NDArray[np.int32]

    def part(self, first: int, end: int) -> "Nodes":
        return Nodes(self.child_boxes[first:end], self.children[first:end])


def empty_nodes(count: int) -> Nodes:
    """Pages that are never written cost no memory."""
    return Nodes(np.empty((count, 6, WIDTH), np.float32), np.empty((count, WIDTH), np.int32))


def sort_into_nodes(extents: Singles, spare: int) -> tuple[Nodes, Ints]:
    """The nodes, with `spare` unfilled ones at the end, and the order that they give the boxes.

    `extents` has a LOW and a HIGH corner a row, and is shuffled. Boxes are sorted by their
    middles, unless three more columns give a CENTRE to sort by.
    """
    order = np.arange(len(extents))

    def branch(run: Ints, most_filled: int = 2**62) -> tuple[Nodes, Ints]:
        room = min(int(run[COUNT]), WIDTH * most_filled) + 1
        nodes, runs = empty_nodes(room), np.empty((room, 3), np.int64)
        runs[0] = run
        used = _fill_nodes(extents, order, runs, *nodes, most_filled)
        return nodes.part(0, used), runs[most_filled:used]

    filled = FIRST_NODES if len(order) > MOST_IN_ONE_PIECE else 2**62
    top, unfilled = branch(np.array([0, len(order), 0]), filled)
    branches = [nodes for nodes, _ in in_parallel(branch, list(unfilled))]
    end = len(top.children)
    whole = empty_nodes(end + sum(len(each.children) - 1 for each in branches) + spare)
    whole.child_boxes[:end], whole.children[:end] = top
    for root in range(filled, filled + len(branches)):
        boxes, children = branches.pop(0)
        np.add(children, end - 1, out=children, where=children > 0)
        for target, source in zip(whole, (boxes, children)):
            target[root], target[end : end + len(source) - 1] = source[0], source[1:]
        end += len(children) - 1
    return whole, order


@kernel
def _fill_nodes(
    extents: Singles,
    order: Ints,
    runs: Ints,
    child_boxes: Singles,
    children: NDArray[np.int32],
    most_filled: int,
) -> int:
    """Fill nodes, breadth first, sorting `extents` and `order` to match. Returns the node count.

    runs: per node, the FIRST and the COUNT of the boxes under it, and its DEPTH.
    """
    node, used, edges = 0, 1, index_stack()
    while node < used and node < most_filled:
        parts = _divide(extents, order, runs[node], edges)
        for child in range(WIDTH):
            first, count = edges[child], edges[child + 1] - edges[child] if child < parts else 0
            for axis in range(3):
                low, high = np.float32(np.inf), np.float32(-np.inf)
                for item in range(first, first + count):
                    low = low if low < extents[item, LOW + axis] else extents[item, LOW + axis]
                    high = high if high > extents[item, HIGH + axis] else extents[item, HIGH + axis]
                child_boxes[node, LOW + axis, child] = low
                child_boxes[node, HIGH + axis, child] = high
            children[node, child] = used if count > 1 else ~first * count
            if count > 1:
                runs[used, FIRST], runs[used, COUNT] = first, count
                runs[used, DEPTH] = runs[node, DEPTH] + 1
                used += 1
        node += 1
    return used


@helper
def _divide(extents: Singles, order: Ints, run: Ints, edges: Ints) -> int:
    """Cut a run into at most WIDTH parts, from edges[k] to edges[k + 1]. Returns how many."""
    for part in range(WIDTH + 1):
        edges[part] = run[FIRST] + part
    if run[COUNT] <= WIDTH:
        return run[COUNT]
    edges[1] = run[FIRST] + run[COUNT]
    for parts in range(1, WIDTH):
        largest = 0
        for part in range(parts):
            if edges[part + 1] - edges[part] > edges[largest + 1] - edges[largest]:
                largest = part
        first, end = edges[largest], edges[largest + 1]
        if end - first <= WIDTH:
            return parts
        cut = _partition(extents, order, first, end)
        if cut in (first, end) or run[DEPTH] >= MAX_SPATIAL_DEPTH:
            cut = (first + end) // 2
        for part in range(parts, largest, -1):
            edges[part + 1] = edges[part]
        edges[largest + 1] = cut
    return WIDTH


@helper
def _partition(extents: Singles, order: Ints, first: int, end: int) -> int:
    """Part the items at the middle of the axis on which they spread most. Returns the cut."""
    axis, widest, middle = 0, -1.0, 0.0
    low, high = (CENTRE, CENTRE) if extents.shape[1] > CENTRE else (LOW, HIGH)
    for tried in range(3):
        least, most = np.inf, -np.inf
        # A few hundred of them tell the spread well enough.
        for item in range(first, end, 1 + (end - first) // 256):
            doubled_centre = extents[item, low + tried] + extents[item, high + tried]
            least = least if least < doubled_centre else doubled_centre
            most = most if most > doubled_centre else doubled_centre
        if most - least > widest:
            axis, widest, middle = tried, most - least, 0.5 * (least + most)
    cut, last = first, end - 1
    while cut <= last:
        if extents[cut, low + axis] + extents[cut, high + axis] < middle:
            cut += 1
        elif not extents[last, low + axis] + extents[last, high + axis] < middle:
            last -= 1
        else:
            order[last], order[cut] = order[cut], order[last]
            for k in range(extents.shape[1]):
                extents[last, k], extents[cut, k] = extents[cut, k], extents[last, k]
    return cut
