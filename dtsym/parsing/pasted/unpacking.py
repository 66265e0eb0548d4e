"""The way in for pasted text: as a plain formula, or as the arguments of the function that it calls."""

import re
from itertools import islice
from typing import Any

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.parsing.pasted.calls import CALL_NAMES, Posed, is_known, posed_by, stated_period
from dtsym.parsing.pasted.escapes import with_backslashes
from dtsym.parsing.pasted.fragments import as_call, is_bracketed, outside_brackets, renamed
from dtsym.parsing.pasted.programs import DECLARATION, last_statement, named, statements_of
from dtsym.parsing.pasted.spellings import respelled, without_modules
from dtsym.parsing.tokens import Source

# Most texts hold only single letters and the commonest functions, and need none of the work below.
_PLAIN = re.compile(
    r"(?:[-+*/=()\[\],;0-9]|(?:cos|sin|exp|sqrt|step|delta|pi|[a-z])(?![0-9]*[a-z])|\.[0-9]"
    r"|\^(?!\^)| (?!  ))*+"
)
_CALLED = rf"\b(?:{'|'.join(sorted(CALL_NAMES))})\s*[(\[]"
_DECLARED = rf"(?m)(?:^|;)[ \t]*+(?:>>|sage:|In ?\[[0-9]+\]:|(?:{DECLARATION})[ \t\r]*(?:$|;))"
_SIGNS_OF_CODE = ("syms", "import", ">>", "sage:", "In", "var", "ymbol", "unction", "load", "lear", "clc")
_VARIABLE = r"""(\w+)\s*=\s*(?:tf|zpk)\(\s*['"]([zs])['"]\s*(?:,\s*(?:dt\s*=\s*)?(.+))?\)"""
# Z{...} and its inverse. A plain Z before any other bracket may be a sequence or the shift.
_OPERATOR = (
    r"[\s$]*(?:(?P<curly>\\math(?:cal|scr)\s*(?:\{Z\}|Z)|[𝒵𝓩])|Z)(?P<inverse>\^\{-1\}|\^\(-1\)|\^-1|⁻¹)?"
    r"(?(curly)|(?=\s*(?:\\left)?\\?\{|\[[^\]]*[(^/]))"
)
_COMMANDS = {
    "solve": "solve",
    "z_transform": "ztrans",
    "inverse_z": "iztrans",
    "TransferFunction": "tf, response or stability",
    "StateSpace": "tf, response or stability",
    "discretize": "c2d",
    "ContinuousStateSpace": "c2d",
}
_BEFORE_REGION = (
    r"[,;\n]|\\q?quad|\\text\s*(?=\{)|\b(?:for|with|where|if|when|ROC|RoC)\b| (?=\|z\|\s*[<>]|\()"
)
_REGION = r"(?:\|\s*z\s*(?:\\right)?\||[aA]bs[(\[]z[)\]]|vert\s*z)"
_REGION_WORDS = (
    r"(?i)\\(?:text|mathrm)\s*|\\[,;: ]|\\q?quad|\$|\b(?:for|with|where|if|when|the|is|ROC)\b[\s:=]*"
)


def pasted(text: str, name: str) -> str | Posed:
    """The problem that a call poses, or else the text in dtsym's spelling."""
    require_within("text_length", len(text), f"the length of {name}")
    if _PLAIN.fullmatch(text):
        return text
    text = without_modules(with_backslashes(Source(name, text)), CALL_NAMES)
    head = any(letter in text for letter in "Z𝒵𝓩") and re.match(_OPERATOR, text)
    if head and (operand := _operand(text[head.end() :])):
        return Posed("inverse_z" if head["inverse"] else "z_transform", {"F": operand})
    is_called = any(each in text for each in CALL_NAMES) and re.search(_CALLED, text)
    is_declared = any(each in text for each in _SIGNS_OF_CODE) and re.search(_DECLARED, text)
    if not (is_called or is_declared) or not (statements := statements_of(text)):
        return respelled(text, name)
    variables = [found for each in statements if (found := re.fullmatch(_VARIABLE, each))]
    if len(variables) == 1 < len(statements):
        return _in_variable(variables[0], statements, name)
    has_call = any((call := as_call(named(each)[1])) and is_known(call) for each in statements)
    try:
        label, last = last_statement(statements, name)
    except InputError:
        if has_call:
            raise
        return respelled("\n".join(statements), name)
    call = as_call(respelled(last, name))
    if call and is_known(call):
        is_capitalised = (
            call.name[0].isupper() or call.name == "rsolve"
        )  # Mathematica and SymPy have E for e.
        arguments = [renamed(each, "E", "e") if is_capitalised else each for each in call.arguments]
        return posed_by(call._replace(arguments=arguments))
    return respelled(f"{label} = {last}" if label else last, name) if is_declared else respelled(text, name)


def _operand(text: str) -> str | None:
    bracket = re.sub(r"\\(?:left|right|[bB]igg?[lr]?)\b|\\(?=[{}])|\$", "", text).strip().removesuffix(".")
    return bracket[1:-1] if is_bracketed(bracket) else None


def _in_variable(variable: re.Match[str], statements: list[str], name: str) -> Posed:
    """A system built up from z = tf('z', Ts) or s = tf('s')."""
    own, letter, period = variable.groups()
    *earlier, last = (each for each in statements if each != variable[0])
    joined = last_statement([*earlier, f"both({named(last)[1]}, {period or -1})"], name)[1]
    both = as_call(respelled(renamed(joined, own, letter), name))
    if not both or len(both.arguments) != 2:
        raise InputError(f"{name}: expected a formula in {own}, not {last}")
    formula, period = both.arguments
    if (call := as_call(formula)) and is_known(call):
        return posed_by(call)
    if letter == "s":
        return Posed("discretize", {"plant": formula})
    return Posed("TransferFunction", {"num": formula, **stated_period(period)})


def plain_text(text: str, name: str) -> str:
    """For an argument that must be a formula or equations."""
    if isinstance(read := pasted(text, name), Posed):
        raise _misplaced(read)
    return read


def function_called(value: Any) -> str | None:
    """The name of the dtsym function for the call that `value` is, if it is one."""
    read = pasted(value, "the problem") if isinstance(value, str) else None
    return read.function if isinstance(read, Posed) else None


def unpacked(function: str, /, **arguments: Any) -> tuple[Any, ...]:
    """The arguments of `function` in the order given, filled in from a call pasted as the first of them.

    An argument that is None or a bool has not been given. A region may follow the formula.
    """
    name, text = next(iter(arguments.items()))
    if not isinstance(text, str):
        return tuple(arguments.values())
    if not isinstance(read := pasted(text, name), Posed):
        read = Posed(function, _with_region(name, read) if "roc" in arguments else {name: read})
    if read.function != function:
        raise _misplaced(read)
    formula, *_ = read.arguments
    found = {name if key == formula else key: value for key, value in read.arguments.items()}
    for key, value in found.items():
        if key not in arguments:
            raise InputError(f"{name} sets {key} to {value}, which cannot be used here")
        own = arguments[key]
        if key != name and not (own is None or isinstance(own, bool) or str(own) == str(value)):
            raise InputError(f"{key} is given twice, as {own} and within {name} as {value}")
    return tuple((arguments | found).values())


def _with_region(name: str, text: str) -> dict[str, str]:
    may_have_one = any(part in text for part in ("|", "bs", "vert", "ausal", "table", "sided"))
    marks = outside_brackets(text, _BEFORE_REGION) if may_have_one else ()
    for mark in islice(marks, 30 * ("Note: the " not in text)):
        formula, rest = text[: mark.start()], re.sub(_REGION_WORDS, " ", text[mark.start() :])
        region = re.sub(r"\{\s*\}", "", rest).strip(" \t\r\n,;:.")
        is_aside = is_bracketed(region)
        region = region[1:-1] if is_aside else region
        is_parted = is_aside or mark[0] != " " or region.startswith("|")
        is_ring = is_parted and re.search(_REGION, region) and re.search(r"[<>≤≥]|\\[gl][te]", region)
        if formula.strip() and (is_ring or re.fullmatch("(?i)[a-z -]*(causal|stable|sided)", region)):
            return {name: formula, "roc": region}
    return {name: text}


def _misplaced(posed: Posed) -> InputError:
    place = f"dtsym.{posed.function} (the command {_COMMANDS[posed.function]})"
    if posed.function in ("discretize", "ContinuousStateSpace") and "T" not in posed.arguments:
        return InputError(
            "this call has no sampling period, so its system is continuous; "
            f"add the period as its last argument, or give it to {place}"
        )
    return InputError(f"this call belongs to {place}; give it to that, by itself")
