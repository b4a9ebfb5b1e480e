"""Records that show themselves in a notebook."""

from typing import Any

ENTRY_POINT_GROUP = "eelpath.display"


class Displayed:
    """Drawing belongs to a layer above the records, so pyproject.toml names who draws each."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        from importlib.metadata import entry_points

        painters = entry_points(group=ENTRY_POINT_GROUP)
        for kind in type(self).__mro__:
            if kind.__name__ in painters.names:
                return painters[kind.__name__].load()(self)
        return {}
