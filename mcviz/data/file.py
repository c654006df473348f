"""A user's data as it arrived."""

from dataclasses import dataclass, field

LARGEST_FILE = 5 * 2**20


@dataclass(frozen=True)
class DataFile:
    """An upload, a file named on the command line, or pasted text as UTF-8. The content never shows in a repr."""

    name: str
    content: bytes = field(repr=False)
