"""The one error that users see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message is plain text: it names the cause and says what to change.

    `setting` is the name of the setting at fault. `text` and `position` point at a place in what was typed.
    """

    def __init__(self, message: str, *, setting: str | None = None, text: str = "", position: int | None = None):
        super().__init__(message)
        self.message = message
        self.setting = setting
        self.text = text
        self.position = position

    def pointer(self, reach: int = 16) -> str:
        """The text around the fault with a caret under it, or nothing where no place is known."""
        if self.position is None or not self.text:
            return ""
        start, stop = max(0, self.position - reach), self.position + reach
        before = "…" if start else ""
        excerpt = "".join(char if char.isprintable() else " " for char in self.text[start:stop])
        after = "…" if stop < len(self.text) else ""
        return f"{before}{excerpt}{after}\n{' ' * (len(before) + self.position - start)}^"

    def __str__(self) -> str:
        return f"{self.setting}: {self.message}" if self.setting else self.message


@contextmanager
def blame(setting: str) -> Iterator[None]:
    """Attribute an `InputError` raised inside to a setting, so that it shows beside that field."""
    try:
        yield
    except InputError as error:
        error.setting = error.setting or setting
        raise


def quoted(text: str, limit: int = 40) -> str:
    """A user's text, short enough for a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:limit])
    return f"“{shown}{'…' if len(text) > limit else ''}”"
