"""Forward transforms outside the closed-form class: further table entries, and unknown sequences."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import step
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.windows import linear_parts, window, without_cases
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, Sample, call, minus, plus, power, times
from dtsym.steps import Sentence, say
from dtsym.symbolic.simplification import modulus
from dtsym.topics.transforms.forward.table_entries import TableEntry, entry_for, outgrows_powers
from dtsym.topics.transforms.problem import Z, capital, shown

_WAVES = (sp.cos, sp.sin, sp.cosh, sp.sinh)


@dataclass(frozen=True)
class TransformedTerm:
    """One term and its transform. `radii` is None if an unknown sequence decides the region."""

    term: sp.Expr
    transform: Math
    radii: tuple[sp.Expr, ...] | None
    entry: TableEntry | None = None
    properties: tuple[Sentence, ...] = ()


def shift_rule(name: str, shift: int, z: sp.Symbol, value: Callable[[int], Math]) -> Math:
    """The one-sided transform of y(k + shift), where `value(n)` stands for y(n)."""
    edge = range(shift) if shift > 0 else range(-1, shift - 1, -1)
    samples = [times(value(n), power(z, shift - n)) for n in edge]
    return plus(
        times(power(z, shift), call(capital(name), z)), *(map(minus, samples) if shift > 0 else samples)
    )


def split_terms(formula: sp.Expr, k: sp.Symbol, two_sided: bool) -> tuple[Signal, list[TransformedTerm]]:
    """The part in the closed-form class, and the transforms of the other terms."""
    formula = formula.replace(sp.binomial, _with_whole_bottom) if formula.has(sp.binomial) else formula
    if not two_sided and (wave := _lone_wave(formula, k)) is not None:
        return Signal(sp.S.Zero, k), [wave]
    with suppress(NoClosedFormError):
        return Signal(formula, k, -two_sided), []
    closed, others = [], []
    rests: dict[sp.Expr, sp.Expr] = {}
    for term in _terms(without_cases(formula, k, 0), k):
        if _is_closed(term, k):
            closed.append(term)
        elif any(sample.has(k) for sample in term.atoms(AppliedUndef)):
            others.append(_shifted_unknown(term, k, two_sided))
        else:
            odd = [factor for factor in sp.Mul.make_args(term) if not _is_closed(factor, k)]
            rest = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor not in odd))
            rests[sp.Mul(*odd)] = rests.get(sp.Mul(*odd), sp.S.Zero) + rest
    for weight, rest in rests.items():
        sequence = _sequence_of(rest, k) if two_sided else _sequence_of(rest, k).switched_on(0)
        if sequence.has_start and not sequence.eventual_modes:
            closed.append(_listed(weight, sequence, k))
            continue
        _refuse_unknown_delay(weight, k)
        if two_sided and not _is_one_sided(weight, sequence, k):
            raise UnsupportedError(
                f"the table has {shown(rest * weight)} only from index 0; multiply it by a step"
            )
        others += _tabulated(weight, rest, k)
    return Signal(sp.Add(*closed), k, -two_sided), sorted(others, key=lambda other: _place(other.term, k))


def _place(term: sp.Expr, k: sp.Symbol) -> tuple[str, int]:
    """Each unknown sequence with its latest term first."""
    shifts = ((each.name, -int(each.args[0] - k)) for each in term.atoms(AppliedUndef) if each.has(k))
    return next(shifts, ("", 0))


def _with_whole_bottom(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    gap = top - bottom
    return sp.binomial(top, gap if gap.is_Integer and gap >= 0 else bottom)


def _is_closed(formula: sp.Expr, k: sp.Symbol) -> bool:
    try:
        Signal(formula, k)
    except NoClosedFormError:
        return False
    return True


def _terms(formula: sp.Expr, k: sp.Symbol) -> Iterator[sp.Expr]:
    """Multiplies out only the sums that hold something outside the class."""
    for term in sp.Add.make_args(formula):
        factors = sp.Mul.make_args(term)
        at = next((n for n, f in enumerate(factors) if f.is_Add and not _is_closed(f, k)), None)
        if at is None:
            yield term
            continue
        products = (sp.Mul(*factors[:at], summand, *factors[at + 1 :]) for summand in factors[at].args)
        for count, part in enumerate(part for product in products for part in _terms(product, k)):
            require_within("order", count, "the number of terms, once multiplied out")
            yield part


def _shifted_unknown(term: sp.Expr, k: sp.Symbol, two_sided: bool) -> TransformedTerm:
    scale, rest = term.as_independent(k, as_Add=False)
    sample = next(each for each in rest.atoms(AppliedUndef) if each.has(k))
    shift = sample.args[0] - k
    is_cut = shift.is_Integer and shift <= 0 and rest == sample * step(k + shift) and not two_sided
    if not shift.is_Integer or not (rest == sample or is_cut):
        raise UnsupportedError(
            f"an unknown sequence may be shifted by a whole number and scaled, but not as in {shown(term)}"
        )
    require_within("delay" if two_sided or is_cut else "order", abs(shift), f"the shift in {sample}")
    if two_sided or is_cut:
        return TransformedTerm(term, times(scale, power(Z, shift), call(capital(sample.name), Z)), None)
    return TransformedTerm(
        term, times(scale, shift_rule(sample.name, int(shift), Z, lambda n: Sample(sample.name, n))), None
    )


def _lone_wave(formula: sp.Expr, k: sp.Symbol) -> TransformedTerm | None:
    """sinh(ak + b) or cos(ak + b) keeps its table form. In a sum, the field must show what cancels."""
    waves = [f for f in sp.Mul.make_args(formula) if isinstance(f, _WAVES) and f.has(k)]
    if len(waves) != 1 or (parts := linear_parts(waves[0].args[0], k)) is None or waves[0].has(sp.I):
        return None
    wave, (a, b) = waves[0], parts
    is_circular = isinstance(wave, sp.cos | sp.sin)
    if is_circular and (b == 0 or (a / sp.pi).is_Integer or (a / sp.pi + b / sp.pi).is_Rational):
        return None
    cosine, growth = (sp.cos(a), sp.S.One) if is_circular else (sp.cosh(a), sp.exp(modulus(a)))
    rest = (formula / wave).xreplace({step(k): sp.S.One})
    if rest.has(sp.Add, sp.Heaviside, sp.KroneckerDelta, sp.Mod, sp.floor, sp.ceiling, *_WAVES):
        return None
    entry = TableEntry(
        wave,
        lambda p: Z * (Z * wave.func(b) - p * wave.func(b - a)) / (Z**2 - 2 * p * Z * cosine + p**2),
        lambda p: modulus(p) * growth,
        reason=f"the two exponentials that make up {wave.func}",
    )
    return _by_entry(formula, rest, entry, k) if _is_closed(rest, k) else None


def _tabulated(weight: sp.Expr, rest: sp.Expr, k: sp.Symbol) -> list[TransformedTerm]:
    """`rest` is in the closed-form class and goes on for ever; `weight` is outside it."""
    term = rest * weight
    if all(outgrows_powers(factor, k) for factor in sp.Mul.make_args(weight)):
        raise InputError(f"{shown(term)} has no z-transform: it grows faster than any power of a constant")
    pieces, remarks = [weight], []
    if weight.free_symbols == {k} and weight.is_rational_function(k):
        if weight.subs(k, 0).has(sp.zoo, sp.nan) and rest.subs(k, 0) != 0:
            rest *= step(k - 1)
            remarks.append(say("The formula has no value at index 0, so the sequence starts at index 1."))
        require_within("degree", sum(abs(f.exp) for f in weight.atoms(sp.Pow)) * 10, "ten times the degree")
        pieces = sp.Add.make_args(sp.apart(weight, k))
    others = []
    for piece in pieces:
        found = entry_for(piece, k)
        other = found and _by_entry(rest * piece, rest * found[0], found[1], k)
        if not other:
            raise NoClosedFormError(f"the table of transforms has no entry for {shown(term)}")
        others.append(replace(other, properties=(*remarks, *other.properties)))
    return others


def _refuse_unknown_delay(term: sp.Expr, k: sp.Symbol) -> None:
    for switch in term.atoms(sp.Heaviside, sp.KroneckerDelta):
        if switch.has(k):
            window(switch, k)


def _sequence_of(formula: sp.Expr, k: sp.Symbol) -> Sequence:
    signal = Signal(formula, k)
    return signal.sequence(Field(signal))


def _is_one_sided(weight: sp.Expr, rest: Sequence, k: sp.Symbol) -> bool:
    return weight == 1 / sp.factorial(k) or (rest.has_start and min(rest.breaks) >= 0)


def _listed(weight: sp.Expr, window: Sequence, k: sp.Symbol) -> sp.Expr:
    """Any formula has a transform if only finitely many of its terms are kept."""
    breaks = window.breaks or [0]
    require_within("order", breaks[-1] - breaks[0], f"the number of terms kept of {shown(weight)}")
    heights = {n: window.at(n) for n in range(breaks[0], breaks[-1] + 1)}
    kept = {n: window.field.expr(h) * weight.subs(k, n) for n, h in heights.items() if h}
    for n, height in kept.items():
        if height.has(sp.zoo, sp.nan):
            if n or not weight.is_rational_function(k):
                raise InputError(f"{shown(weight)} has no value at {k} = {n}")
            kept[n] = sp.S.Zero  # As in the table, 1/k starts at index 1.
    return sp.Add(*(height * sp.KroneckerDelta(k, n) for n, height in kept.items()))


def _by_entry(term: sp.Expr, rest: sp.Expr, entry: TableEntry, k: sp.Symbol) -> TransformedTerm | None:
    """`rest` times the entry's weight. Each mode uses the entry, and the first terms are put right."""
    sequence = _sequence_of(rest, k).switched_on(0)
    own = sequence.field
    last = max([entry.first, *sequence.breaks])
    require_within("order", last, f"the delay in {shown(term)}")
    modes = [mode.with_onset(None) for mode in sequence.eventual_modes]
    if any(mode.roots.degree > 1 for mode in modes):
        return None
    corrections = []
    for n in range(last + 1):
        covered = sum((mode.formula_at(n) for mode in modes if n >= entry.first), own.zero)
        if missing := sequence.at(n) - covered:
            corrections.append(own.expr(missing) * entry.weight.subs(k, n) * Z**-n)
            if corrections[-1].has(sp.zoo, sp.nan):
                raise InputError(
                    f"{shown(term)} divides by zero at {k} = {n}; switch it on later with a step"
                )
    properties = []
    if any(mode.amplitude.degree for mode in modes):
        properties.append(say("Each factor {} acts on the transform as {} times the derivative.", k, -Z))
    if any(corrections):
        properties.append(
            say("The first terms, which differ from those of the table, are put right one by one.")
        )
    parts = [_mode_transform(own, mode, entry) for mode in modes]
    radii = [entry.radius(own.expr(mode.roots.root)) for mode in modes]
    return TransformedTerm(term, plus(*parts, *corrections), (sp.S.Zero, *radii), entry, tuple(properties))


def _mode_transform(own: Field, mode: Mode, entry: TableEntry) -> sp.Expr:
    require_within("degree", mode.amplitude.degree * 10, "ten times the degree of the polynomial factor")
    transform, summed = entry.transform(own.expr(mode.roots.root)), sp.S.Zero
    for degree in range(mode.amplitude.degree + 1):
        transform = sp.factor_terms(sp.together(-Z * transform.diff(Z))) if degree else transform
        summed += own.expr(mode.amplitude[degree]) * transform
    return sp.factor(summed) if mode.amplitude.degree else sp.powsimp(summed, combine="exp")
