"""Whether the tail of a sequence can be summed, stated in the letters of the answer."""

from collections.abc import Collection, Iterable, Iterator

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.root_forms import Named
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.result.conditions import nonzero_conditions
from dtsym.topics.sums.witness import are_contradictory
from dtsym.topics.sums.working import tail_modes


def convergence_conditions(writer: Writer, summand: Sequence, direction: int) -> Iterator[sp.Basic]:
    """What the parameters must satisfy. Raises if the sum diverges whatever they are."""
    field = writer.field
    for mode in tail_modes(summand, direction):
        polynomial = mode.roots.polynomial
        if all(map(field.is_number, polynomial.coefficients)):
            inside, _, outside = root_counts(field, polynomial)
            if (inside if direction > 0 else outside) < polynomial.degree:
                raise _diverges(writer, mode)
            continue
        if polynomial.degree > 2:
            raise UnsupportedError("the convergence of this sum cannot be stated for general parameters")
        bases = (writer.value(shape.base.expr) for shape in writer.form(mode.roots).shapes)
        for modulus in dict.fromkeys(map(modulus_of, bases)):
            if not modulus.is_number:
                yield _bound(modulus, is_below=direction > 0)
            elif (modulus - 1) * direction >= 0:
                raise _diverges(writer, mode)


def require_possible(writer: Writer, conditions: Collection[sp.Basic]) -> None:
    """Each tail may converge somewhere, and yet all of them nowhere."""
    bounds = [each for each in conditions if isinstance(each, sp.Lt | sp.Gt)]
    if bounds and are_contradictory(bounds):
        needs = " and ".join(formula_text(each, writer.notation) for each in bounds)
        raise InputError(f"the sum diverges: it needs {needs}, and no real values meet that")


def without_needless(conditions: list[sp.Basic], tails: Iterable[tuple[Sequence, int]]) -> list[sp.Basic]:
    """A series divides by 1 - ratio, which is not zero where it converges."""
    gaps = (
        tail.field.product(mode.roots.polynomial(tail.field.one)).expr
        for tail, direction in tails
        for mode in tail_modes(tail, direction)
    )
    implied = set(map(str, nonzero_conditions(gaps)))
    return [condition for condition in conditions if str(condition) not in implied]


def _bound(modulus: sp.Expr, is_below: bool) -> sp.Basic:
    """|a| < 2 for |a|/2 < 1, and |a| > 1 for 1/|a| < 1."""
    scale, size = modulus.as_independent(*modulus.free_symbols, as_Add=False)
    inside = size.args[0] if isinstance(size, sp.Abs) else size
    if inside.is_Pow and inside.exp == -1:
        return (sp.Gt if is_below else sp.Lt)(sp.Abs(inside.base), scale, evaluate=False)
    return (sp.Lt if is_below else sp.Gt)(size, 1 / scale, evaluate=False)


def modulus_of(base: sp.Expr) -> sp.Expr:
    """|base|, for real parameters."""
    base = _without_turns(base)
    if base.has(sp.I) and not base.is_number:
        square = base * base.xreplace({sp.I: -sp.I})
        field = Field(square)
        reals = {symbol: sp.Dummy(real=True) for symbol in base.free_symbols}
        root = sp.sqrt(sp.factor(field.expr(field(square))).xreplace(reals))
        if not root.has(sp.I) and all(p.exp.is_Integer or p.base.is_number for p in base.atoms(sp.Pow)):
            return root.xreplace({real: symbol for symbol, real in reals.items()})
    return _with_real_exponent(sp.Abs(base))


def _with_real_exponent(modulus: sp.Expr) -> sp.Expr:
    """SymPy writes |exp(a)| as exp(re(a)), but parameters are real."""
    if not isinstance(modulus, sp.exp):
        return modulus
    return sp.exp(modulus.exp.replace(sp.re, lambda x: x).replace(sp.im, lambda _: sp.S.Zero))


def _without_turns(base: sp.Expr) -> sp.Expr:
    """exp(iω) has modulus 1, since parameters are real."""
    factors = sp.Mul.make_args(base)
    return sp.Mul(*(f for f in factors if not isinstance(f, sp.exp) or (f.exp / sp.I).has(sp.I)))


def _diverges(writer: Writer, mode: Mode) -> InputError:
    if isinstance(writer.form(mode.roots), Named):
        return InputError("the sum diverges: its terms do not tend to zero")
    term = formula_text(writer.as_it_stands(Sequence(writer.field, [mode.with_onset(None)])), writer.notation)
    return InputError(f"the sum diverges: its term {term} does not tend to zero")
