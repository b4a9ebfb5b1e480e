"""Bytes to text, whichever way an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

from .errors import InputError

MAX_TEXT_BYTES = 500_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def require_file(file: Path, max_bytes: int) -> None:
    """Refuse a file that is missing, unreadable, empty or over `max_bytes`."""
    try:
        if not file.exists():
            raise InputError(f"{file}: no such file. Check the name and the folder.")
        if file.is_dir():
            raise InputError(f"{file}: this is a folder. Name a file.")
        if not file.is_file():
            raise InputError(f"{file}: not a regular file. Save the data to a file first.")
        size = file.stat().st_size
        file.open("rb").close()
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    if size == 0:
        raise InputError(f"{file}: the file is empty.")
    if size > max_bytes:
        raise InputError(
            f"{file}: {size / 1e6:,.0f} MB is over the limit of {max_bytes / 1e6:,.0f} MB. "
            "Crop or simplify it."
        )


def read_text(file: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with Unix line ends and no byte-order mark."""
    require_file(file, max_bytes)
    text = decode_text(file.read_bytes()).rstrip("\0")
    if "\0" in text:
        raise InputError(f"{file}: this is not a text file. Save it as UTF-8 text.")
    return text


def decode_text(data: bytes) -> str:
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_unicode(data: bytes) -> bool:
    """Whether the bytes say what their letters are. If not, `decode_text` has to guess."""
    try:
        data.decode(_encoding(data))
    except UnicodeDecodeError:
        return False
    return True


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _decode(data: bytes) -> str:
    if (encoding := _encoding(data)) != "utf-8":
        return data.decode(encoding, errors="replace")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Keys and numbers are ASCII in every code page, so a wrong guess can only change a name.
        return data.decode(encoding, errors="surrogateescape").translate(_AS_WINDOWS_1252)
