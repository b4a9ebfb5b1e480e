"""A binary heap of numbered items, least priority first, in arrays that outlive a kernel's call."""

from typing import NamedTuple

import numpy as np

from .compiled import Floats, Ints, helper
from .reference import by_reference


@by_reference
class Heap(NamedTuple):
    """`size` has one entry: how many items wait."""

    priorities: Floats
    items: Ints
    size: Ints


def heap_of_zero(room: int) -> Heap:
    """With item 0 waiting, at priority 0."""
    heap = Heap(np.empty(room), np.empty(room, np.int64), np.ones(1, np.int64))
    heap.priorities[0] = heap.items[0] = 0
    return heap


@helper
def push(heap: Heap, item: int, priority: float) -> None:
    """A full heap drops the item."""
    priorities, items, at = heap.priorities, heap.items, heap.size[0]
    if at == len(items):
        return
    while at > 0 and priorities[(at - 1) >> 1] > priority:
        priorities[at], items[at] = priorities[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    priorities[at], items[at] = priority, item
    heap.size[0] += 1


@helper
def pop(heap: Heap) -> int:
    priorities, items, last = heap.priorities, heap.items, heap.size[0] - 1
    heap.size[0], best, at = last, items[0], 0
    while 2 * at + 1 < last:
        below = 2 * at + 1
        below += priorities[below + 1] < priorities[below]
        if priorities[below] >= priorities[last]:
            break
        priorities[at], items[at] = priorities[below], items[below]
        at = below
    priorities[at], items[at] = priorities[last], items[last]
    return best
