"""How the name of a symbol is spelt: a Greek letter, an accent, a subscript."""

import re
from functools import lru_cache
from typing import NamedTuple

_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega varepsilon vartheta varphi"
)
GREEK = dict(zip(_WORDS.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩϵϑϕ", strict=True))
GREEK_WORDS = {letter: word for word, letter in GREEK.items()}
ACCENTS = {"bar": "\u0304", "hat": "\u0302", "ddot": "\u0308", "dot": "\u0307", "tilde": "\u0303"}

_PARTS = re.compile(
    r"(?P<stem>[^\W\d_]+)(?:(?P<digits>[0-9]+)|_\{(?P<braced>.+)\}|_(?P<plain>.+))?(?P<primes>'*)"
)


class Spelling(NamedTuple):
    stem: str  # Greek words are already letters
    accent: str = ""
    subscript: str = ""
    primes: str = ""


@lru_cache(maxsize=1024)
def spelling(name: str) -> Spelling:
    match = _PARTS.fullmatch(name)
    if not match:
        return Spelling(name)
    stem, accent = match["stem"].replace("lamda", "lambda"), ""
    for ending in ACCENTS:
        start = stem.removesuffix(ending)
        if start != stem and (len(start) == 1 or start in GREEK):
            stem, accent = start, ending
            break
    subscript = match["digits"] or match["braced"] or match["plain"] or ""
    return Spelling(GREEK.get(stem, stem), accent, GREEK.get(subscript, subscript), match["primes"])


def is_letter(name: str) -> bool:
    """Whether the name is one letter, however decorated, as against a word such as `det`."""
    return len(spelling(name).stem) == 1
