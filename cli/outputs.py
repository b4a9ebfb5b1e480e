"""Checks on a command's output files, made before any work."""

import os
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from ..files.atomic import require_writable
from ..files.errors import InputError


def require_extension(file: Path, known: Collection[str]) -> None:
    if file.suffix.lower() not in known:
        raise InputError(f"{file}: cannot write this kind of file. Use {', '.join(known)}.")


def require_outputs(files: Sequence[Path], inputs: Iterable[str | os.PathLike[str] | None]) -> None:
    """Refuse files that cannot be written, or that would replace an input or each other."""
    taken = {os.path.realpath(source): "an input" for source in inputs if source}
    for file in files:
        require_writable(file)
        if clash := taken.get(os.path.realpath(file)):
            raise InputError(f"{file}: this would overwrite {clash}. Choose another name.")
        taken[os.path.realpath(file)] = "another output"
