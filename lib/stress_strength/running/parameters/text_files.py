"""The one place where a user's file is opened and its bytes become text."""

import codecs
import re
import stat
from pathlib import Path

from stress_strength.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ESCAPED_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def named_file(folder: Path, name: str) -> Path:
    """The file that a parameter file names. A path written on Windows is the same everywhere."""
    for path in (folder / Path(one).expanduser() for one in (name, name.replace("\\", "/"))):
        if path.is_file():
            return path
    raise InputError(f"there is no file {folder / name}")


def read_text(path: Path, *, limit: int, encoding: str | None = None, legacy: bool = False) -> str:
    """The text of a file of at most `limit` bytes, with every line ended by a line feed.

    A byte-order mark outranks `encoding`. With `legacy`, what is not Unicode is Windows-1252.
    """
    return decode(read_bytes(path, limit=limit), str(path), encoding=encoding, legacy=legacy)


def read_bytes(path: Path, *, limit: int) -> bytes:
    """The contents of a regular file of at most `limit` bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder, not a file")
        # Opening a pipe or a device could wait for ever.
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is not a regular file; save the contents to one")
        check_size(path, status.st_size, limit)
        with path.open("rb") as stream:
            return stream.read(limit)
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: the file cannot be read ({reason})") from None


def check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{path}: the file has {size:,} bytes, over the limit of {limit:,}")


def decode(data: bytes, source: str, *, encoding: str | None = None, legacy: bool = False) -> str:
    """What `read_text` does, for bytes already read from the file called `source`."""
    stated = _marked_encoding(data) or encoding or _unmarked_wide_encoding(data)
    try:
        text = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(
            f"{source}: unknown encoding {encoding!r}; use a name such as utf-8, cp1252 or cp1251"
        ) from None
    except UnicodeDecodeError as error:
        if stated or not legacy:
            raise _undecodable(data, source, stated or "utf-8", error.start) from None
        # Byte by byte, so that one pasted letter does not garble the rest of a UTF-8 file.
        text = data.decode("utf-8", errors="surrogateescape").translate(_ESCAPED_WINDOWS_1252)
    except UnicodeError:
        raise InputError(f"{source}: the file is not {stated} text") from None
    # Old Windows tools end a file with Ctrl-Z.
    text = _with_line_feeds(text.lstrip("\ufeff").removesuffix("\x1a"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source}, line {line}: this is not a text file (it holds a zero byte)")
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_wide_encoding(data: bytes) -> str | None:
    """UTF-32 or UTF-16, if zero bytes pad the digits, spaces and line ends."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be") * (b"\0" in data[:4096]):
        text = data[:4096].decode(name, errors="replace")
        if "\0" not in text and len(re.findall(r"[ -~\t\r\n]", text)) > 0.2 * len(text):
            return name
    return None


def _undecodable(data: bytes, source: str, encoding: str, position: int) -> InputError:
    line = _with_line_feeds(data[:position].decode(encoding, errors="replace")).count("\n") + 1
    return InputError(
        f"{source}, line {line}: byte 0x{data[position]:02X} is not {encoding.upper()} text; "
        "save the file as UTF-8"
    )


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
