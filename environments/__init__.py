"""Sites: scenes, their files, and sphere covers of meshes."""

from .covering import Cover, cover_mesh
from .loading import builtin_scenes, load_scene
from .scene import Scene

__all__ = ["Cover", "Scene", "builtin_scenes", "cover_mesh", "load_scene"]
