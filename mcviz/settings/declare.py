"""Declaring the fields of an explorer's settings."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from mcviz.settings.kinds import Kind


@dataclasses.dataclass(frozen=True)
class Setting:
    default: str
    kind: Kind
    label: str
    help: str
    placeholder: str
    own_problem: bool
    only: Mapping[str, tuple[str, ...]]

    def applies(self, texts: Mapping[str, str]) -> bool:
        return all(texts[name].lower() in values for name, values in self.only.items())


def setting(
    default: str,
    kind: Kind,
    label: str,
    help: str,
    *,
    placeholder: str = "",
    own_problem: bool = False,
    only: Mapping[str, tuple[str, ...]] | None = None,
) -> Any:
    """A field of a frozen settings dataclass. `default` is text, as in a link.

    A link that gives an `own_problem` setting and no example starts from the defaults, not from the opening example.
    `only` shows the control just while other settings have certain values: {"recipe": ("cholesky",)}.
    """
    declaration = Setting(default, kind, label, help, placeholder, own_problem, only or {})
    return dataclasses.field(metadata={"setting": declaration})


def declared(settings_type: type) -> Mapping[str, Setting]:
    """The fields that a link can set, in order."""
    fields = dataclasses.fields(settings_type)
    return {field.name: field.metadata["setting"] for field in fields if "setting" in field.metadata}
