"""A run of letters becomes tokens: a name, a word such as `if`, or several names run together."""

import re

from mcviz.densities.language import greek
from mcviz.densities.language.names import Scope
from mcviz.densities.language.source import BREAK, GAP, LETTER, Lexeme, Source
from mcviz.densities.language.vocabulary import FUNCTION_NAMES, LAW_NAMES, WORDS, is_callable, key_of

OPENS = re.compile(rf"{GAP}[(\[{{]")
_DIFFERENTIAL = re.compile(rf"d{BREAK}?[xy]{GAP}$")
_LOST_POWER = re.compile(rf"-[0-9.]*[{LETTER}(|]|[xyXY]")


def read_word(source: Source, scope: Scope, word: str, start: int) -> list[Lexeme]:
    end = start + len(word)
    opens = OPENS.match(source.text, end)
    inside = _bracketed(source.text, opens.end()) if opens else None
    has_commas = any(char in ",;" for char in inside or "")
    match word.lower():
        case "if" if has_commas:  # a spreadsheet's IF(x>0, x, 0)
            return [Lexeme("FUNCTION", word, start, end)]
        case "where" if not has_commas:
            return [Lexeme("IF", word, start, end)]
        case "on" if has_commas and len(scope.variables) > 0:  # 2x on [0, 1]
            meant = (("IF", word), ("SYMBOL", scope.variables[0]), ("IN", word))
            return [Lexeme(kind, text, start, end) for kind, text in meant]
        case "binom" if opens and opens[0].endswith("{"):
            return [Lexeme("STACK", word, start, end)]
    if kind := WORDS.get(word.lower()) or _kind_of(source, scope, word, start, inside):
        parts = [Lexeme(kind, word, start, end)]
    elif _DIFFERENTIAL.match(source.text, start) and "d" not in scope.parameters:
        raise source.error("Type only the function, without dx.", start)
    else:
        parts = _split(source, scope, word, start, is_called=inside is not None)
    if scope.variables:
        _check_lost_power(source, parts)
    return parts


def _split(source: Source, scope: Scope, word: str, start: int, is_called: bool) -> list[Lexeme]:
    names = scope.split(word)
    # sine(x) is a misspelt name, and not the sine of e.
    if not names or (is_called and names[-1] == "e" and scope.symbol(names[-2]) is None):
        message, offset = scope.explain_unknown(word)
        raise source.error(message, start + offset)
    parts = []
    for name in names:
        parts.append(Lexeme("FUNCTION" if scope.symbol(name) is None else "SYMBOL", name, start, start + len(name)))
        start += len(name)
    return parts


def _check_lost_power(source: Source, parts: list[Lexeme]) -> None:
    """Pasting drops a power to the line: e^(-x) arrives as e-x, and e^x as ex."""
    for part in parts:
        if part.text in ("e", "E") and (lost := _LOST_POWER.match(source.text, part.end)):
            power, other = ("e^(-x)", "e - x, with spaces") if lost[0][0] == "-" else ("e^x", "e*x")
            message = f"A ^ may be missing after this e. For a power write {power}; if not, {other}."
            raise source.error(message, part.start)


def _kind_of(source: Source, scope: Scope, word: str, start: int, inside: str | None) -> str | None:
    """`inside` is the text in the brackets that follow the word, if any do."""
    key, opens = key_of(word), inside is not None
    is_list = any(char in ",;=" for char in inside or "")
    has_variable = any(char in scope.variables for char in (inside or "").lower())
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
