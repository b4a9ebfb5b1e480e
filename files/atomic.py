"""Writes that leave either the whole new file or the old one."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

_draft_folders: set[str] = set()


def require_writable(file: Path) -> None:
    """Refuse an output that could not be written, before any work is spent on it."""
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder. Name a file.")
        if not file.parent.is_dir():
            raise InputError(f"{file}: the folder {file.parent} does not exist. Create it first.")
        if file.exists() and not (file.is_file() and os.access(file, os.W_OK)):
            raise InputError(f"{file}: cannot be replaced. Choose another name.")
        tempfile.TemporaryFile(dir=file.parent).close()
    except OSError as error:
        raise _cannot_write(file, error) from None


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Yield a draft of the same name, which replaces `file` if the block ends without error."""
    require_writable(file)
    target = file.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix=".eelpath-", dir=target.parent) as folder:
            _draft_folders.add(folder)
            draft = Path(folder) / file.name
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
            _draft_folders.discard(folder)
    except OSError as error:
        raise _cannot_write(file, error) from None


def discard_drafts() -> None:
    """Remove every unfinished file, for a process that is about to end without unwinding."""
    for folder in list(_draft_folders):
        shutil.rmtree(folder, ignore_errors=True)


def write_text(file: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(file) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def _cannot_write(file: Path, error: OSError) -> InputError:
    return InputError(f"{file}: cannot be written: {error.strerror}. Choose another place.")
