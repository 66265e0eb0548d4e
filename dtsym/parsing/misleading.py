"""Names that parse, but probably not as their writer meant."""

import re
from collections import defaultdict
from collections.abc import Collection

from dtsym.parsing.tokens import Token, at, inside, outer, split

_LETTER_AND_DIGITS = re.compile(r"([A-Za-z])([0-9]+)")
_FOREIGN = {"lg": "log2, log10", "ld": "log2", "tg": "tan", "ctg": "cot", "sh": "sinh", "ch": "cosh"}


def refuse_lost_signs(formulas: list[list[Token]], indices: set[str], parameters: set[str]) -> None:
    """`2^k3` and `k2^k` may have lost a `*`, and `z2`, pasted from a PDF, a `^`."""
    names = {token.text + token.subscript for tokens in formulas for token in tokens}
    for tokens in formulas:
        for place, token in enumerate(tokens):
            if token.type != "NAME" or not (token.text[-1].isdigit() or token.subscript[-1:].isdigit()):
                continue
            constant = re.fullmatch(r"([Cc])_?([0-9])([0-9]+)", token.text + token.subscript)
            if (
                constant
                and at(tokens, place + 1).type == "POW"
                and token.source.text[token.position + 2] != "{"
                and f"{token.text}_{token.subscript}".rstrip("_") not in parameters
            ):
                letter, first, rest = constant.groups()
                raise token.ambiguous("this name", f"{letter}_{first}*{rest}", f"{letter}_{{{first}{rest}}}")
            if at(tokens, place + 1).type == "POW" and token.text not in parameters:
                _refuse_lost_base(token, tokens[place + 2 : place + 4], indices, names | parameters)
            numbered = _LETTER_AND_DIGITS.fullmatch(token.text)
            if not numbered or token.text in parameters:
                continue
            letter, digits = numbered.groups()
            if letter in ("z", "s") and digits not in "01" and letter + "1" not in names and len(tokens) > 1:
                raise token.ambiguous(token.text, f"{letter}^{digits}", f"{letter}_{digits}")
            above = [each.text for each in tokens[place + 2 : place + 4]]
            base = at(tokens, place + 1).type == "POW" and letter in above
            if letter in {"k", "n", *indices} and (base or at(tokens, place - 1).type == "POW"):
                raise token.ambiguous(token.text, f"{letter}*{digits}", f"{letter}_{digits}")


def _refuse_lost_base(token: Token, above: list[Token], indices: set[str], known: set[str]) -> None:
    """`A2^k` is A·2^k as often as it is a power of A₂, unless the problem has an A₁."""
    found = re.fullmatch(r"([A-Za-z]+)([2-9]|[1-9][0-9])", token.text)
    if not found or found[1] in ("lambda", "k", "n", *indices):
        return
    is_numbered = known & {f"{found[1]}1", f"{found[1]}_1"}
    if not is_numbered and any(each.text in ("k", "n", *indices) for each in above):
        raise token.ambiguous(token.text, f"{found[1]}*{found[2]}", f"{found[1]}_{found[2]}")


def refuse_lost_exponents(tokens: list[Token]) -> None:
    """Copied from a PDF, 1 - 0.5z⁻¹ arrives as `1 - 0.5z-1`: a sum with two constant terms."""
    if "z" not in [token.text for token in tokens]:
        return
    terms, signs = split(tokens, "SIGN")
    constants = [at for at, term in enumerate(terms) if [token.type for token in term] == ["NUMBER"]]
    for place in constants[1:]:
        base, sign, number = (
            at(terms[place - 1], len(terms[place - 1]) - 1),
            signs[place - 1],
            terms[place][0],
        )
        if (
            (base.text, sign.text) == ("z", "-")
            and number.text.isdigit()
            and not (sign.spaced or number.spaced)
        ):
            raise base.ambiguous(f"z-{number.text}", f"z^-{number.text}", f"z - {number.text}")
    for place, token in outer(tokens):
        if token.type == "OPEN" and token.text == "(":
            refuse_lost_exponents(inside(tokens, place))


def refuse_foreign_functions(formulas: list[list[Token]], known: Collection[str]) -> None:
    """Functions in spellings that would pass for products or sequences, as `lg n`, `nCk` and `O(1)` would."""
    for tokens in formulas:
        for place, token in enumerate(tokens):
            word = token.run or token.text
            if token.type != "NAME" or token.subscript or word in known:
                continue
            end = place + (len(token.run) or 1)
            following = at(tokens, end)
            held = [each.text for each in inside(tokens, end)] if following.text == "(" else []
            if word in ("nCk", "nCr"):
                raise token.ambiguous(word, f"binomial(n, {word[2]})", "*".join(word))
            # ch(n - 1) is c·h(n - 1), but ch(an) is not.
            is_term = held[:1] in (["k"], ["n"]) and held[1:2] in ([], ["+"], ["-"]) and word[-1] == "h"
            is_applied = (held and not is_term) or (following.spaced and following.text in ("k", "n"))
            if word in _FOREIGN and is_applied and word[-1] not in known:
                raise token.ambiguous(word, _FOREIGN[word], "*".join(word))
            if (
                word in ("O", "Theta")
                and sum(each.text == word for formula in formulas for each in formula) == 1
                and held[:1] in (["1"], ["n"])
                and at(tokens, place - 1).text == "+"
            ):
                raise token.error("an order of growth is not a formula; write a term such as c or c n")


def refuse_mixed_uses(formulas: list[list[Token]]) -> None:
    """In equations, `yp(k)` may be one name, and a sequence's name alone has lost its index."""
    prefixes: dict[str, list[Token | None]] = defaultdict(list)
    for tokens in formulas:
        for place, token in enumerate(tokens):
            if token.type == "SEQUENCE":
                before = at(tokens, place - 1)
                touching = before.type == "NAME" and before.position + 1 == token.position
                prefixes[token.text].append(
                    before if touching and before.text.isalpha() and len(before.text) == 1 else None
                )
    for name, found in prefixes.items():
        first = found[0]
        leads = first in [tokens[0] for tokens in formulas]
        if first and leads and len(found) > 1 and all(each and each.text == first.text for each in found):
            raise first.ambiguous(first.text + name, f"{first.text}*{name}", f"{first.text}_{name}")
    # In p p_{k+1} the first p is a coefficient, and it stays one elsewhere.
    coefficients = {"e"} | {
        token.text
        for tokens in formulas
        for place, token in enumerate(tokens)
        if token.type == "NAME"
        and not token.subscript
        and _starts_subscripted_term(tokens[place + 1 : place + 4])
    }
    for tokens in formulas:
        for token in tokens if len(tokens) > 1 else []:
            if token.type == "NAME" and token.text in prefixes.keys() - coefficients and not token.subscript:
                raise token.error(f"{token.text} is a sequence elsewhere, so it needs an index here")


def _starts_subscripted_term(tokens: list[Token]) -> bool:
    start = int(at(tokens, 0).text == "*")
    return at(tokens, start).type == "SEQUENCE" and at(tokens, start + 1).text.startswith("_")


def refuse_unbraced_shift(formulas: list[list[Token]], indices: Collection[str]) -> None:
    """`a_n = a_n-1 + a_n-2` has almost surely lost its braces."""
    if any(token.text in ("_{", "_(") for tokens in formulas for token in tokens):
        return
    for tokens in formulas:
        for name, sign, number in zip(tokens, tokens[1:], tokens[2:], strict=False):
            shifted = sign.type == "SIGN" and number.type == "NUMBER" and not (sign.spaced or number.spaced)
            if shifted and name.subscript in indices:
                term, shift = f"{name.text}_{name.subscript}", sign.text + number.text
                braced = f"{name.text}_{{{name.subscript}{shift}}}"
                raise name.ambiguous(term + shift, braced, f"{term} {sign.text} {number.text}")
