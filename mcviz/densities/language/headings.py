"""What may introduce a formula without being part of it: f(x) =, X ~, lambda x: and their kin."""

import re

from mcviz.densities.language.names import Scope
from mcviz.densities.language.source import BREAK, GAP, LETTER, Source
from mcviz.densities.language.vocabulary import FUNCTION_NAMES, key_of

_HEADING = re.compile(
    rf"""{GAP}(?:
        lambda\ [xy,\ ]+: | def\ \w+\ *\([xy,\ ]+\)\ *:                 # Python
      | (?:function\ *|\\|@)\([xy,\ ]+\)                                # R and MATLAB
      | (?:x|\([xy,\ ]+\)){GAP}(?:->|↦|→|=>(?=[^<>=]*\bx\b[^<>=]*$))    # arrows; x => 2 is a comparison
      | =(?![=<>])                                                      # a spreadsheet
      | (?P<name>[{LETTER}]+)[0-9*'{BREAK}]*+(?:_(?:\w+|[({{][\w,\ ]*[)}}]))?{GAP}
        (?P<of>\([{LETTER}0-9,;|\ {BREAK}]*\))?{GAP}&?(?P<sign>:=|=(?![=<>])|∝|~|<-(?=\ *(?:function|\\\()))
    )""",
    re.VERBOSE,
)


def after_heading(source: Source, scope: Scope) -> int:
    """Where the formula itself starts."""
    position = 0
    while scope.variables and (heading := _HEADING.match(source.text, position)):
        name = heading["name"] or ""
        is_function = len(name) > 1 and key_of(name) in FUNCTION_NAMES and key_of(name) != "phi"
        is_value = not heading["of"] and heading["sign"] == "=" and scope.symbol(name) is not None
        if is_function or is_value:
            break
        position = heading.end()
    return position
