"""Unicode and LaTeX become one plain spelling, and each character remembers where it was typed."""

import re
import unicodedata
from dataclasses import dataclass

from mcviz.densities.language import greek
from mcviz.errors import InputError

MAX_LENGTH = 1000
MAX_NESTING = 50

# Ends a word without counting as a space, for spaces decide how a few formulas are read.
BREAK = "\u200b"
# For patterns: any gap or none (never given back, which keeps matching linear), and the range of letters.
GAP, LETTER = f"[ {BREAK}]*+", "A-Za-zΑ-Ωα-ω"

_CHARACTERS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·×⋅∙•∗✕", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys('\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad$`"“”', BREAK),
    **{"≠": "!=", "ˆ": "^", "∣": "|", "∼": "~", "∧": " and ", "∨": " or ", "¬": " not ", "∈": " in ", "ℯ": "e"},
    **{"∛": f"{BREAK}cbrt{BREAK}", "∞": f"{BREAK}inf{BREAK}", "≔": "=", "ᐟ": "/"},
    **{"х": "x", "у": "y", "е": "e"},  # Cyrillic
}
_COMMANDS = {
    **greek.SYMBOLS,
    **dict.fromkeys(["left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr"], BREAK),
    **dict.fromkeys(["biggl", "biggr", "Biggl", "Biggr", "displaystyle", "textstyle", "!", "(", ")", "[", "]"], BREAK),
    **dict.fromkeys([",", ";", ":", " ", "quad", "qquad", "mathrm", "mathbb", "mathbf", "mathcal", "rm"], " "),
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["vert", "lvert", "rvert", "mid"], "|"),
    **dict.fromkeys(["frac", "dfrac", "tfrac", "cfrac"], f"{BREAK}frac{BREAK}"),
    **dict.fromkeys(["binom", "dbinom", "tbinom"], f"{BREAK}binom{BREAK}"),
    **{"ne": "!=", "neq": "!=", "lt": "<", "gt": ">", "div": "/", "sim": "~", "propto": "∝", "in": " in "},
    **{"land": " and ", "wedge": " and ", "lor": " or ", "vee": " or ", "neg": " not ", "lnot": " not ", "bmod": "%"},
    **{"pi": "π", "Gamma": "Γ", "Phi": "Φ", "varphi": "φ", "varepsilon": "ε", "vartheta": "θ", "sqrt": "√"},
    **{"lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉", "lbrace": "{", "rbrace": "}", "{": "{", "}": "}"},
    **{"\\": ";", "_": "_", "mapsto": "↦", "%": "%"},
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᵏᵐⁿᵖʳˢᵗˣʸᵅᵝᶿᐟ"
_PIECE = re.compile(
    rf"""(?P<cases>\\(?:begin|end)\s*\{{[dr]?cases\*?\}})
    | \\(?:text|textrm|textit|mbox|operatorname|math(?:rm|bb|bbm|bf|cal|it|sf|ds))\s*\{{(?P<upright>[^{{}}\\]*)\}}
    | \\[dt]?frac\s*(?P<top>[0-9])(?P<bottom>[0-9a-zA-Z])?
    | (?P<root>\\sqrt\s*(?=\[))
    | (?P<blank>\\(?:left|right)\.|\\?displaystyle|\b(?:stats|base)::)
    | (?P<r_function>\\\((?=[xy,\ ]+\)))
    | \\(?P<command>[A-Za-z]+|.)
    | (?P<raised>[{_RAISED}]+)
    | (?P<lowered>[₀-₉]+)
    | (?P<fraction>[¼-¾⅐-⅞])
    | .""",
    re.VERBOSE | re.DOTALL,
)
_FULL_STOP = re.compile(rf"\.(?=[ {BREAK};}}]*$)")
# A line such as `x, 0 < x < 1`, which the next line cannot be continuing.
_CASE_LINE = re.compile(r"(?:,|\b(?:if|for|when)\b).*[<>≤≥∈].*(?:[0-9)\]πα-ω∞]|\b[a-zA-Z]|pi|inf)\s*$")


@dataclass
class Lexeme:
    """A token of the grammar, with its place in `Source.text`."""

    kind: str
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Source:
    """`origins[i]` is the place in `original` that gave `text[i]`; one more entry marks the end."""

    original: str
    text: str
    origins: tuple[int, ...]

    def error(self, message: str, position: int) -> InputError:
        return InputError(message, text=self.original, position=self.origins[position])

    def excerpt(self, start: int, end: int) -> str:
        text = " ".join(self.text[start:end].replace(BREAK, "").split())
        return text if len(text) <= 60 else f"{text[:28]}…{text[-28:]}"

    def has_space(self, start: int, end: int) -> bool:
        return " " in self.text[start:end]

    def follows(self, position: int, *starts: str) -> bool:
        """Whether the text goes on from here, after any gap, with one of these."""
        return self.text[position:].lstrip(f" {BREAK}").startswith(starts)

    def two_ways(self, start: int, end: int, first: str, second: str) -> InputError:
        return self.error(f"{self.excerpt(start, end)} can be read in two ways. Write {first} or {second}.", start)


def normalise(original: str) -> Source:
    if len(original) > MAX_LENGTH:
        message = f"This has {len(original):,} characters, and the limit is {MAX_LENGTH:,}. Shorten it."
        raise InputError(message, text=original, position=MAX_LENGTH)
    pieces: list[str] = []
    origins: list[int] = []
    open_cases = 0
    for match in _PIECE.finditer(original):
        if match["cases"]:
            opens = "begin" in match["cases"]
            open_cases += 1 if opens else -1
            piece = "{" if opens else "}"
        elif match[0] == "&" and open_cases > 0:
            piece = ","
        elif match[0] == "\n" and _ends_case(original[: match.start()]):
            piece = ";"
        elif match["fraction"] and original[: match.start()].rstrip()[-1:].isdecimal():
            message = "A number before a fraction could be a sum or a product. Put + or * between them."
            raise InputError(message, text=original, position=match.start())
        else:
            piece = _rewrite(match)
        pieces.append(piece)
        origins.extend([match.start()] * len(piece))
    return Source(original, _FULL_STOP.sub(BREAK, "".join(pieces)), (*origins, len(original)))


def _ends_case(before: str) -> bool:
    line = before.rpartition("\n")[2]
    is_inside_brackets = sum(map(before.count, "([")) > sum(map(before.count, ")]"))
    return not is_inside_brackets and _CASE_LINE.search(line[-80:]) is not None


def _rewrite(match: re.Match[str]) -> str:
    if match["upright"] is not None:
        return BREAK + "".join(map(_plain_character, match["upright"])) + BREAK
    if match["top"]:
        return f"{BREAK}frac{{{match['top']}}}" + (f"{{{match['bottom']}}}" if match["bottom"] else "")
    if match["root"]:
        return f"{BREAK}nthroot"
    if match["blank"]:
        return BREAK
    if match["r_function"]:
        return match[0]
    if command := match["command"]:
        word = f"{BREAK}{command}{BREAK}" if command.isalpha() and len(command) > 1 else match[0]
        return _COMMANDS.get(command, word)
    if match["raised"]:
        # Unicode has one level of superscript, so e⁻ˣ² is how e^(-x^2) gets written.
        return "^(" + re.sub(r"(?<=[a-z)])(?=[0-9])", "^", _compatible(match[0])) + ")"
    if match["lowered"]:
        return f"_({_compatible(match[0])})"
    if match["fraction"]:
        return f"({_compatible(match[0])})"
    return _plain_character(match[0])


def _compatible(text: str) -> str:
    return "".join(_CHARACTERS.get(char, char) for char in unicodedata.normalize("NFKC", text))


def _plain_character(char: str) -> str:
    if char.isspace():
        return " "
    # A raised or lowered character that is not understood must not drop to the line as a factor.
    if unicodedata.decomposition(char).startswith(("<super>", "<sub>", "<circle>", "<fraction>")):
        return char
    return _CHARACTERS.get(char) or _compatible(char)
