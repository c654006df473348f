"""Plain text becomes the tokens of `grammar.lark`."""

import re
from dataclasses import dataclass

from mcviz.densities.language import greek
from mcviz.densities.language.names import Scope
from mcviz.densities.language.source import BREAK, Source
from mcviz.densities.language.vocabulary import FUNCTION_NAMES, LAW_NAMES, WORDS, is_callable, key_of


@dataclass
class Lexeme:
    kind: str
    text: str
    start: int
    end: int


_OPERATORS = {
    **dict.fromkeys(["<=", ">=", "==", "!=", "=<", "=>", "<>", "<", ">", "="], "RELATION"),
    **{"**": "POWER", ".^": "POWER", "^": "POWER", ".*": "TIMES", "*": "TIMES", "./": "DIVIDE", "/": "DIVIDE"},
    **{"%%": "MODULO", "%": "MODULO", "+": "SIGN", "-": "SIGN", "&&": "AND", "&": "AND", "~": "NOT", "!": "BANG"},
    **{",": "SEPARATOR", ";": "SEPARATOR", "|": "BAR", "_": "UNDER"},
    **dict.fromkeys("([{⌊⌈", "OPEN"),
    **dict.fromkeys(")]}⌋⌉", "CLOSE"),
}
_GAP = f"[ {BREAK}]*"
_LETTER = "A-Za-zΑ-Ωα-ω"
_SKIP = re.compile(_GAP)
_OPERATOR = re.compile("|".join(re.escape(text) for text in sorted(_OPERATORS, key=len, reverse=True)))
_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]{3})*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_HEXADECIMAL = re.compile(r"0[xX][0-9a-fA-F]+")
_LONG_NAME = re.compile(r"[A-Za-z]+(?:[._][A-Za-z]+)*(?:[0-9]+[pm]?)?(?:\.pdf)?")
_WORD = re.compile(r"[A-Za-z]{2,}(?:\.[A-Za-z]+)+|[A-Za-z]+|[Α-Ωα-ω√]")
_KEYWORD = re.compile(rf"([{_LETTER}][{_LETTER}0-9._]*){_GAP}=(?![=<>]){_GAP}")
_OPENS = re.compile(rf"{_GAP}[(\[{{]")
_INDICATOR_OF = re.compile(rf"[1I]{_GAP}_(?={_GAP}[(\[{{])")
_CHI_SQUARED = re.compile(rf"(?:χ|[Cc]hi)\^(?:2|\(2\)|\{{2\}})(?={_GAP}\()")
_HEADING = re.compile(
    rf"""{_GAP}(?:
        (?:lambda\ [xy,\ ]+:|function\ *\([xy,\ ]+\))
      | (?P<name>[{_LETTER}]+)[0-9*'{BREAK}]*(?:_(?:\w+|[({{][\w,\ ]*[)}}]))?{_GAP}
        (?P<of>\([{_LETTER}0-9,;|\ {BREAK}]*\))?{_GAP}(?P<sign>:=|=(?![=<>])|∝|~|<-(?=\ *function))
    )""",
    re.VERBOSE,
)
_DIFFERENTIAL = re.compile(rf"d{BREAK}?[xy]{_GAP}$")
_HINTS = {
    "\\": "This backslash starts no LaTeX command that is known. Remove it, or write / to divide.",
    ".": "This full stop is not part of a number. Remove it, or write * to multiply.",
    ":": "A colon has no meaning here. Write / to divide, or 'x if x > 0 else 0' for a choice.",
    "∫": "Type only the function under the integral sign, without ∫ and dx.",
    "±": "± stands for two formulas. Write + or -.",
}


def scan(source: Source, scope: Scope) -> list[Lexeme]:
    text, lexemes = source.text, list[Lexeme]()
    position = _after_heading(source, scope)
    while (position := _skip(text, position)) < len(text):
        lexemes.extend(_next(source, scope, position, lexemes[-1] if lexemes else None))
        position = lexemes[-1].end
    return lexemes


def _skip(text: str, position: int) -> int:
    gap = _SKIP.match(text, position)
    return gap.end() if gap else position


def _after_heading(source: Source, scope: Scope) -> int:
    """Skip the f(x) =, X ~ or lambda x: that introduces a formula."""
    position = 0
    while scope.variables and (heading := _HEADING.match(source.text, position)):
        name = heading["name"] or ""
        is_function = len(name) > 1 and key_of(name) in FUNCTION_NAMES and key_of(name) != "phi"
        is_value = not heading["of"] and heading["sign"] == "=" and scope.symbol(name) is not None
        if is_function or is_value:
            break
        position = heading.end()
    return position


def _next(source: Source, scope: Scope, start: int, previous: Lexeme | None) -> list[Lexeme]:
    text = source.text
    if indicator := _INDICATOR_OF.match(text, start):
        return [Lexeme("INDICATOR_OF", "1_", start, indicator.end())]
    if number := (not scope.variables and _HEXADECIMAL.match(text, start)) or _NUMBER.match(text, start):
        _check_number(source, scope, number)
        return [Lexeme("NUMBER", number[0], start, number.end())]
    starts_entry = previous is not None and previous.kind in ("OPEN", "SEPARATOR")
    if starts_entry and (keyword := _KEYWORD.match(text, start)) and keyword[1].lower() not in scope.variables:
        return [Lexeme("KEYWORD", keyword[1], start, keyword.end())]
    if chi := _CHI_SQUARED.match(text, start):
        return [Lexeme("FUNCTION", "ChiSquared", start, chi.end())]
    if (name := _LONG_NAME.match(text, start)) and not name[0].isalpha() and is_callable(name[0]):
        if (
            name[0][-1].isdigit()
            and not _OPENS.match(text, name.end())
            and not source.has_space(name.end(), name.end() + 1)
        ):
            raise source.error(
                f"Put the argument in brackets, as {name[0]}(x) or {name[0].rstrip('0123456789')}(2x).", start
            )
        return [Lexeme("FUNCTION", name[0], start, name.end())]
    if word := _WORD.match(text, start):
        return _read_word(source, scope, word[0], start)
    if operator := _OPERATOR.match(text, start):
        if text.startswith("//", start):
            raise source.error("// is not available. Write / to divide, or floor(a/b) to round down.", start)
        return [Lexeme(_OPERATORS[operator[0]], operator[0], start, operator.end())]
    char = text[start]
    shown = char if char.isprintable() else f"U+{ord(char):04X}"
    raise source.error(
        _HINTS.get(char, f"The character {shown} has no meaning in a formula. Remove or retype it."), start
    )


def _check_number(source: Source, scope: Scope, number: re.Match[str]) -> None:
    following = source.text[number.end() : number.end() + 1]
    if following == "." and source.text[number.end() + 1 : number.end() + 2] not in ("*", "/", "^"):
        raise source.error(
            "A number has at most one decimal point, before any exponent. Remove this one.", number.end()
        )
    # A slide's 2e^(-3x) is pasted as 2e-3x.
    mantissa, minus, exponent = number[0].partition("e-")
    if minus and mantissa != "1" and following and following.lower() in scope.variables:
        raise source.error(
            f"{number[0]}{following} can be read in two ways. "
            f"Write {mantissa}e^(-{exponent}{following}) or {number[0]}*{following}.",
            number.start(),
        )


def _read_word(source: Source, scope: Scope, word: str, start: int) -> list[Lexeme]:
    end = start + len(word)
    if kind := _kind_of(source, scope, word, start):
        parts = [Lexeme(kind, word, start, end)]
    elif _DIFFERENTIAL.match(source.text, start) and "d" not in scope.parameters:
        raise source.error("Type only the function, without dx.", start)
    elif split := scope.split(word):
        parts = []
        for part in split:
            parts.append(Lexeme("FUNCTION" if scope.symbol(part) is None else "SYMBOL", part, start, start + len(part)))
            start += len(part)
    else:
        message, offset = scope.explain_unknown(word)
        raise source.error(message, start + offset)
    _check_lost_power(source, scope, parts)
    return parts


def _check_lost_power(source: Source, scope: Scope, parts: list[Lexeme]) -> None:
    """Pasting drops a power to the line: e^(-x) arrives as e-x, and e^x as ex."""
    for part in parts:
        if part.text == "e" and (lost := re.match(rf"-[0-9.]*[{_LETTER}(|]|[xy]", source.text[part.end :])):
            if not scope.variables:
                continue
            other = "e - x, with spaces" if lost[0][0] == "-" else "e*x"
            power = "e^(-x)" if lost[0][0] == "-" else "e^x"
            raise source.error(
                f"A ^ may be missing after this e. For a power write {power}; if not, {other}.", part.start
            )


def _kind_of(source: Source, scope: Scope, word: str, start: int) -> str | None:
    key, end = key_of(word), start + len(word)
    opens = _OPENS.match(source.text, end)
    if word.lower() in WORDS:
        return WORDS[word.lower()]
    if word.lower() == "binom" and opens and opens[0].endswith("{"):
        return "STACK"
    inside = _bracketed(source.text, opens.end()) if opens else ""
    is_list = any(char in inside for char in ",;=")
    has_variable = any(name in inside.lower() for name in scope.variables)
    if scope.symbol(word) is not None:
        if not (opens and is_callable(word)) or word in greek.NAMES:
            return "SYMBOL"
        if is_list and key != "i":
            return "FUNCTION"
        if key in ("gamma", "phi", "i") or (key == "t" and not has_variable):
            call = {"gamma": "Γ", "phi": "dnorm", "i": "indicator", "t": "StudentT"}[key]
            message = f"{word} is also a declared parameter. Write {word}*(…) to multiply by it, or else {call}(…)."
            raise source.error(message, start)
        return "SYMBOL"
    if not is_callable(word):
        return None
    if key.startswith("a") and key[1:] in ("sin", "cos", "tan", "sinh", "cosh", "tanh") and scope.parameter(word[0]):
        raise source.error(f"{word[0]} is a declared parameter. Write {word[0]}*{key[1:]} or arc{key[1:]}.", start)
    if greek.parameter_name(word) is None or word in ("Gamma", "Beta", "Phi"):
        return "FUNCTION" if opens or key in FUNCTION_NAMES or len(word) > 2 else None
    # What is left could also be a parameter that was never declared: n, t, b, beta and so on.
    if key == "i":
        return "FUNCTION" if word == "I" and opens else None
    if word == "γ" or not opens:
        return None
    takes_one = key in ("gamma", "phi") or (key == "t" and not has_variable)
    return "FUNCTION" if is_list or takes_one or (word.isupper() and key in LAW_NAMES and not has_variable) else None


def _bracketed(text: str, start: int) -> str:
    """The text from `start` to the bracket that closes it, with the separators of inner brackets left out."""
    level, kept = 0, []
    for char in text[start:]:
        level += (char in "([{") - (char in ")]}")
        if level < 0:
            break
        if level == 0 or char not in ",;=":
            kept.append(char)
    return "".join(kept)
