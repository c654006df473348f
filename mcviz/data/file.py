"""A user's data as it arrived."""

from dataclasses import dataclass, field
from pathlib import Path

from mcviz.errors import InputError

LARGEST_FILE = 5 * 2**20


@dataclass(frozen=True)
class DataFile:
    """An upload, a file named on the command line, or pasted text as UTF-8. The content never shows in a repr."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def at(cls, path: Path) -> "DataFile":
        """Reads one byte past the limit at most: enough for the reader to refuse a file that is too large."""
        try:
            with path.open("rb") as stream:
                return cls(path.name, stream.read(LARGEST_FILE + 1))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.", setting="data") from error
