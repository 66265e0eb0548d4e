"""Advice that was written for the command and the library, put in terms of the page's fields."""

import re

from dtsym.app.catalogue import KINDS
from dtsym.app.catalogue.request import REQUEST
from dtsym.app.web.page_forms import TITLES, label_of

_FORMS = {
    each.name: each.form
    for arguments in (REQUEST, *(kind.arguments for kind in KINDS.values()))
    for each in arguments
}
_OUT_OF_REACH = re.compile(
    r"[;,] [a-z ]+ with --(?:limit|timeout)\b.*|; set DTSYM_TRACEBACK.*"
    r"| \((?:subs|dtsym\.\w+|\.\w+\([^()]*\))\)|,? or (?:dtsym\.\w+|\.\w+\([^()]*\))"
)
# An option, what may be its value, and the keyword that stands for it in the library.
_OPTION = re.compile(r'(?<!\S)--([a-z][\w-]*)([= ](?:"[^"]*"|[^\s,;(]*[^\s,;(.]))?(?: \(\w+=[^()]*\))?')
_COMMAND = re.compile(rf"\bthe (?:({'|'.join(TITLES)}) command|command ({'|'.join(TITLES)}))\b")


def in_page_terms(text: str) -> str:
    text = _OUT_OF_REACH.sub("", text).replace(" .at(n) ", " --at=n ")
    text = _COMMAND.sub(lambda name: f"“{TITLES[name[1] or name[2]]}”", text)
    return _OPTION.sub(_as_field, text)


def with_rounding_advice(hint: str) -> str:
    return hint + " If it is meant to be rounded, say so beside the button." * ("is not exact" in hint)


def _as_field(option: re.Match[str]) -> str:
    name, following = option[1].replace("-", "_"), option[2] or ""
    if name not in _FORMS:
        return option[0]
    if _FORMS[name] == "flag" or not following:
        return f"“{label_of(name)}”{following}"
    value = following[1:].strip('"')
    return f"“{label_of(name)}: {value}”"
