"""What identifies a mesh file's contents."""

import hashlib
from pathlib import Path
from xml.etree import ElementTree

from columnfe.errors import InputError


def digest_of(path: Path) -> str:
    """The SHA-256 of the file, followed by any others in which it keeps its data."""
    digest = hashlib.sha256()
    for each in (path, *_data_files(path)):
        try:
            with each.open("rb") as stream:
                hashlib.file_digest(stream, lambda: digest)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {each}: {getattr(error, 'strerror', error)}", "file") from None
    return digest.hexdigest()


def _data_files(path: Path) -> list[Path]:
    """The HDF5 files of an XDMF file, or the pieces of a parallel VTU file."""
    if path.suffix.lower() not in (".xdmf", ".xmf", ".pvtu"):
        return []
    try:
        root = ElementTree.parse(path).getroot()
    except (OSError, ValueError, LookupError, ElementTree.ParseError):
        return []  # its reader says what is wrong
    names = [piece.get("Source", "") for piece in root.iter("Piece")]
    names += [
        (item.text or "").strip().rpartition(":")[0]
        for item in root.iter("DataItem")
        if item.get("Format") == "HDF"
    ]
    return [path.parent / name for name in dict.fromkeys(names) if name]
