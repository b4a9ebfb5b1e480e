"""Scenes and vehicles that ship with eelpath: a folder of TOML files, found by name."""

import os
from pathlib import Path

from .errors import InputError, suggest


def list_builtins(folder: Path) -> dict[str, str]:
    """Each file's name, and the comment on its first line."""
    return {
        file.stem: file.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for file in sorted(folder.glob("*.toml"), key=lambda file: file.stem)
    }


def find_file(source: str | os.PathLike[str], folder: Path, kind: str) -> Path:
    """The user's file if it exists or looks like a file's name, else the built-in one."""
    name, file = os.fspath(source), Path(source)
    if os.path.isfile(file) or file.suffix or file.name != name:
        return file
    if not os.path.isfile(builtin := folder / f"{name.lower()}.toml"):
        known = list_builtins(folder)
        raise InputError(f"'{name}' is not a file or a built-in {kind}. {suggest(name, known)}")
    return builtin
