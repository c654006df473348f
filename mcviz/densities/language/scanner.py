"""Plain text becomes the tokens of `grammar.lark`."""

import re

from mcviz.densities.language import greek
from mcviz.densities.language.headings import after_heading
from mcviz.densities.language.names import Scope
from mcviz.densities.language.source import GAP, LETTER, Lexeme, Source
from mcviz.densities.language.vocabulary import LAW_NAMES, is_callable, key_of
from mcviz.densities.language.words import OPENS, read_word

_OPERATORS = {
    **dict.fromkeys(["<=", ">=", "==", "!=", "=<", "=>", "<>", "<", ">", "="], "RELATION"),
    **{"**": "POWER", ".^": "POWER", "^": "POWER", ".*": "TIMES", "*": "TIMES", "./": "DIVIDE", "/": "DIVIDE"},
    **{"%%": "MODULO", "%": "MODULO", "+": "SIGN", "-": "SIGN", "&&": "AND", "&": "AND", "~": "NOT", "!": "BANG"},
    **{",": "SEPARATOR", ";": "SEPARATOR", "|": "BAR", "_": "UNDER"},
    **dict.fromkeys("([{⌊⌈", "OPEN"),
    **dict.fromkeys(")]}⌋⌉", "CLOSE"),
}
_SKIP = re.compile(rf"{GAP}(?:return\b{GAP})?")
_OPERATOR = re.compile("|".join(re.escape(text) for text in sorted(_OPERATORS, key=len, reverse=True)))
_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]{3})*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_HEXADECIMAL = re.compile(r"0[xX][0-9a-fA-F]+")
_LONG_NAME = re.compile(r"[A-Za-z]+(?:[._][A-Za-z]+)*(?:[0-9]+[pm]?)?(?:\.pdf)?")
_WORD = re.compile(r"[A-Za-z]{2,}(?:\.[A-Za-z]+)+|[A-Za-z]+|[Α-Ωα-ω√]")
_KEYWORD = re.compile(rf"([{LETTER}][{LETTER}0-9._]*)(\^(?:2|\(2\)|\{{2\}}))?{GAP}=(?![=<>]){GAP}")
_POINT_KEYWORD = re.compile(rf"x{GAP}=(?![=<>])")
_R_TRUTH = re.compile(rf"[TF](?={GAP}[,)])")
_INDICATOR_OF = re.compile(rf"[1I]{GAP}_(?={GAP}[(\[{{])")
_CHI_SQUARED = re.compile(rf"(?:χ|[Cc]hi)\^(?:2|\(2\)|\{{2\}})(?={GAP}\()")
_HINTS = {
    "\\": "This backslash starts no LaTeX command that is known. Remove it, or write / to divide.",
    ".": "This full stop is not part of a number. Remove it, or write * to multiply.",
    ":": "A colon has no meaning here. Write / to divide, or 'x if x > 0 else 0' for a choice.",
    "±": "± stands for two formulas. Write + or -.",
}


def scan(source: Source, scope: Scope) -> list[Lexeme]:
    text, lexemes = source.text, list[Lexeme]()
    position = after_heading(source, scope)
    while (position := _skip(text, position)) < len(text):
        if _opens_r_density(lexemes) and (named := _POINT_KEYWORD.match(text, position)):
            position = named.end()
            continue
        lexemes.extend(_next(source, scope, position, lexemes[-1] if lexemes else None))
        position = lexemes[-1].end
    return lexemes


def _skip(text: str, position: int) -> int:
    gap = _SKIP.match(text, position)
    return gap.end() if gap else position


def _opens_r_density(lexemes: list[Lexeme]) -> bool:
    """Whether the last two are as in dnorm( and so may be followed by R's x = for the point."""
    if len(lexemes) < 2 or (lexemes[-2].kind, lexemes[-1].kind) != ("FUNCTION", "OPEN"):
        return False
    spelling = LAW_NAMES.get(key_of(lexemes[-2].text))
    return spelling is not None and spelling.point_first


def _next(source: Source, scope: Scope, start: int, previous: Lexeme | None) -> list[Lexeme]:
    text = source.text
    if indicator := _INDICATOR_OF.match(text, start):
        return [Lexeme("INDICATOR_OF", "1_", start, indicator.end())]
    if number := (not scope.variables and _HEXADECIMAL.match(text, start)) or _NUMBER.match(text, start):
        _check_number(source, scope, number)
        return [Lexeme("NUMBER", number[0], start, number.end())]
    starts_entry = previous is not None and previous.kind in ("OPEN", "SEPARATOR")
    if starts_entry and (keyword := _KEYWORD.match(text, start)) and keyword[1].lower() not in scope.variables:
        spelt = f"{greek.NAMES.get(keyword[1], keyword[1])}2" if keyword[2] else keyword[1]
        return [Lexeme("KEYWORD", spelt, start, keyword.end())]
    is_option = previous is not None and previous.kind == "KEYWORD" and previous.text in ("log", "lower.tail")
    if is_option and _R_TRUTH.match(text, start):
        return [Lexeme("SYMBOL", "true" if text[start] == "T" else "false", start, start + 1)]
    if chi := _CHI_SQUARED.match(text, start):
        return [Lexeme("FUNCTION", "ChiSquared", start, chi.end())]
    if (name := _LONG_NAME.match(text, start)) and not name[0].isalpha() and is_callable(name[0]):
        stem, end = name[0].rstrip("0123456789"), name.end()
        if stem != name[0] and not OPENS.match(text, end) and not source.has_space(end, end + 1):
            digits = name[0].removeprefix(stem)
            raise source.error(f"Put the argument in brackets, as {name[0]}(x) or {stem}({digits}x).", start)
        return [Lexeme("FUNCTION", name[0], start, name.end())]
    if word := _WORD.match(text, start):
        return read_word(source, scope, word[0], start)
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
