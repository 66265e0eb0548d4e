"""Forms in which a sequence may be typed: with a letter for a delay, by cases, or as a train of impulses."""

import re
from contextlib import suppress
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import step
from dtsym.algebra.quoting import quoted
from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError
from dtsym.parsing.clauses import clauses_of, separate_conditions, start_of, tokens_of
from dtsym.parsing.pasted.fragments import parts_of


def has_symbolic_delay(formula: sp.Expr, k: sp.Symbol) -> bool:
    switches = [*formula.atoms(sp.Heaviside, sp.KroneckerDelta, sp.Rel), *corners(formula, k)]
    return any(each.has(k) and each.free_symbols != {k} for each in switches)


def corners(formula: sp.Expr, k: sp.Symbol) -> list[sp.Abs]:
    """Its moduli such as |k - N|."""
    return [each for each in formula.atoms(sp.Abs) if (linear_parts(each.args[0], k) or [0])[0] in (1, -1)]


def braced(given: Any) -> Any:
    """Cases that were typed with no braces, as in "1 for |n| < 3, 0 otherwise", get them."""
    has_cases = r"\b(?:for|if)\b[^,;\n]*[,;\n][^,;\n]*\b(?:for|if|otherwise|else|elsewhere)\b"
    is_bare = isinstance(given, str) and ("for" in given or "if" in given) and not re.search("{|cases", given)
    if not is_bare or not re.search(has_cases, given[:2000]):
        return given
    name, sign, cases = (
        given.partition("=") if re.match(r"\s*\w+[(\[][^<>=,; ]*\s*=", given) else ("", "", given)
    )
    return f"{name}{sign}{{{cases}}}"


def without_arrow(given: Any) -> tuple[Any, int | None]:
    """In {1, ↑2, 3} the arrow marks index 0. Gives the plain list, and the count of terms before it."""
    found = (
        re.fullmatch(r"(?:[^=]*=)?\s*[{\[]([^↑;]*)↑[^↑;]*[}\]]\s*", given) if isinstance(given, str) else None
    )
    if found is None:
        return given, None
    return given.replace("↑", " "), len(parts_of(found[1])) - 1


def states_a_start(given: Any, k: sp.Symbol) -> bool:
    """Whether text that has been read ends in a range such as n ≥ 0, which is the only one that it may."""
    if not isinstance(given, str):
        return False
    letters = {k.name, "k", "n"}
    with suppress(InputError):
        _, conditions = separate_conditions(clauses_of(tokens_of(braced(given), "the sequence")), letters)
        return start_of(conditions, letters)[0] is not None
    return False


def without_trains(formula: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """An endless sum of evenly spaced impulses is a formula times a comb."""
    for train in (each for each in formula.atoms(sp.Sum) if each.has(sp.oo, -sp.oo)):
        (m, low, high), terms = train.limits[-1], []
        for term in sp.Add.make_args(sp.expand_mul(train.function)):
            weight, impulse = term.as_independent(sp.KroneckerDelta, as_Add=False)
            is_single = isinstance(impulse, sp.KroneckerDelta) and len(train.limits) == 1
            gap, rest = (is_single and linear_parts(impulse.args[0] - impulse.args[1], m)) or (sp.S.Zero, k)
            if not (gap.is_Integer and gap != 0 and rest.coeff(k) in (1, -1)):
                raise InputError(f"an endless sum must be of evenly spaced impulses, unlike {quoted(train)}")
            count, size = -rest / gap, abs(gap)
            comb = sp.floor(rest / size) - sp.floor((rest - 1) / size)
            ends = (step(size * each) for each in (count - low, high - count) if not each.has(sp.oo, -sp.oo))
            terms.append(weight.xreplace({m: count}) * comb * sp.Mul(*ends))
        formula = formula.xreplace({train: sp.Add(*terms)})
    return formula


def is_sinc(formula: sp.Expr, n: sp.Symbol) -> bool:
    """Whether it divides a wave by a line in the index."""
    lines = (power.base for power in formula.atoms(sp.Pow) if power.exp.is_negative and power.base.has(n))
    has_wave = formula.has(sp.sin, sp.cos, sp.exp) or any(p.base == -1 for p in formula.atoms(sp.Pow))
    return any(each.has(n) for each in formula.atoms(sp.sinc)) or (
        has_wave and any(linear_parts(line, n) for line in lines)
    )


def with_dirac(formula: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The reader gives δ as the unit sample. In a frequency or a continuous time it is Dirac's impulse."""
    arguments = {d: d.args[0] - d.args[1] for d in formula.atoms(sp.KroneckerDelta) if d.has(x)}
    rising = {d: -each if each.coeff(x).is_negative else each for d, each in arguments.items()}
    return formula.xreplace({d: sp.DiracDelta(each, evaluate=False) for d, each in rising.items()})
