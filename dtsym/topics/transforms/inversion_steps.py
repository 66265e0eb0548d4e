"""The steps from a rational transform to its sequence: delays, partial fractions, then the table."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.partial_fractions import PartialFraction
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.nodes import (
    Group,
    Math,
    Quotient,
    Sample,
    Transform,
    call,
    equals,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.quotients import delay_factors, is_in_delays, under_one_bar, written_fraction
from dtsym.notation.root_forms import Named
from dtsym.notation.values import summed_over
from dtsym.notation.writer import Writer
from dtsym.result.partial_fraction_steps import fractions_of, partial_fraction_steps, table_entry
from dtsym.result.root_steps import root_remarks, root_values
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.expansions import Expansion, separated
from dtsym.topics.transforms.pairs import Pairs, is_tabulated, shows_steps, weighted_entries, without_phase
from dtsym.topics.transforms.problem import Z, capital
from dtsym.topics.transforms.transform_writing import sided_formula, written_powers


@dataclass
class _ShiftedPart:
    """A function G with G(z)/z = top/poles, which enters the whole as Σ weight · z^-delay · G(z)."""

    whole: Expansion
    weights: dict[int, Element]
    entries: list[PartialFraction]  # if it came as a sum of table entries
    name: str = ""


def inversion_steps(
    writer: Writer,
    terms: Iterable[Rational],
    name: str,
    answer: Math | None = None,
    *,
    z: sp.Symbol = Z,
    left: Collection[Roots] | None = None,
) -> Iterator[Step]:
    """From the transform, given as the sum of `terms`, to the sequence called `name`.

    The last line leads on to `answer`, if the result is written another way. For a two-sided
    transform, `left` holds the poles whose terms are left-sided.
    """
    return _Inversion(writer, name, z, left).steps(list(terms), answer)


class _Inversion:
    def __init__(self, writer: Writer, name: str, z: sp.Symbol, left: Collection[Roots] | None) -> None:
        self.writer, self.field, self.k = writer, writer.field, writer.index
        self.name, self.z, self.left = name, z, left
        self.pairs = Pairs(writer, self.k, z)

    def steps(self, terms: list[Rational], answer: Math | None) -> Iterator[Step]:
        impulses, expansions = separated(self.field, terms)
        given = expansions
        if is_in_delays(self.writer, self.z):
            expansions = [each.undelayed() if each.delay else each for each in expansions]
        parts = self._parts(expansions)
        label = Sample(self.name, self.k)
        if not parts:
            yield step(
                "Read off the terms",
                say(
                    "The coefficient of {} is the term at index {}.",
                    power(self.z, -self.pairs.m),
                    self.pairs.m,
                ),
                equals(self._transform(self.name), written_powers(self.writer, impulses.impulses, self.z)),
                *self._conclusion(label, [self.writer.as_it_stands(impulses)], answer),
            )
            return
        is_direct = len(parts) == 1 and list(parts[0].weights) == [0] and not impulses.impulses
        letters = self.writer.names.numbered(len(parts), *(c for c in "gwv" if c != self.name[0]))
        for part, letter in zip(parts, letters, strict=True):
            part.name = self.name if is_direct else letter.name
        if not is_direct:
            yield self._splitting(impulses, parts)
        for part in parts:
            for each in self._part_steps(part, answer if is_direct else None):
                yield (
                    each
                    if len(parts) == 1
                    else replace(each, title=f"{each.title}, part {part.name.split('_')[1]}")
                )
        if not is_direct:
            is_moved = any(
                a.delay != b.delay and b.poles.degree > 1 for a, b in zip(given, expansions, strict=True)
            )
            yield self._assembly(
                impulses, parts, answer, is_moved and shows_steps(self.writer) and self.left is None
            )

    def _transform(self, name: str) -> Math:
        return call(capital(name), self.z)

    def _parts(self, expansions: list[Expansion]) -> list[_ShiftedPart]:
        parts: list[_ShiftedPart] = []
        for delay in sorted({each.delay for each in expansions}):
            group = [each for each in expansions if each.delay == delay]
            summed = total(self.field, (Rational(each.top, each.poles) for each in group))
            if not summed.top:
                continue
            key = summed.poles.factors, summed.top.monic()
            for part in parts:
                if (part.whole.poles.factors, part.whole.top.monic()) == key:
                    part.weights[delay] = summed.top.leading / part.whole.top.leading
                    break
            else:
                whole = Expansion(summed.top, summed.poles, 0)
                parts.append(_ShiftedPart(whole, {delay: self.field.one}, self._as_entries(whole, group)))
        return parts

    def _as_entries(self, whole: Expansion, terms: list[Expansion]) -> list[PartialFraction]:
        """The terms as fractions, if each is in the table already."""
        if any(len(term.poles.factors) > 1 for term in terms):
            return []
        given = [PartialFraction(term.top, *next(iter(term.poles.factors.items()))) for term in terms]
        if all(each.top.degree < each.roots.degree for each in given):
            return fractions_of(self.writer, whole.sequence, whole.poles)
        is_tabled = all(
            each.top.degree < each.roots.degree
            or each.top.lowest_power >= each.roots.degree * (each.order - 1)
            for each in given
        )
        return given if is_tabled and is_in_delays(self.writer, self.z) else []

    def _entries(self, fractions: Iterable[PartialFraction]) -> Math:
        return plus(*(table_entry(self.writer, each, self.z) for each in fractions if each.top))

    def _function(self, part: _ShiftedPart) -> Math:
        if part.entries:
            return self._entries(part.entries)
        top, poles, zero = part.whole.top, part.whole.poles, self.field.root(self.field.zero)
        if zero not in poles.factors:
            return written_fraction(self.writer, top.raised(1), poles, self.z)
        lowered = Poles(self.field, {**poles.factors, zero: poles.factors[zero] - 1})
        return written_fraction(self.writer, top, lowered, self.z)

    def _splitting(self, impulses: Sequence, parts: list[_ShiftedPart]) -> Step:
        writer, z = self.writer, self.z
        pieces = (times(written_powers(writer, p.weights, z), self._transform(p.name)) for p in parts)
        is_shifted = any(delay for part in parts for delay in part.weights)
        return step(
            "Take out the shifts" if is_shifted else "Set the powers of z aside",
            say("A power of {} only shifts a sequence, so we set it aside and invert what is left.", z)
            if is_shifted
            else say("We divide out the plain powers of {}, which stand for impulses.", z),
            equals(self._transform(self.name), plus(written_powers(writer, impulses.impulses, z), *pieces)),
            *(equals(self._transform(part.name), self._function(part)) for part in parts),
        )

    def _part_steps(self, part: _ShiftedPart, answer: Math | None) -> Iterator[Step]:
        writer, top, poles = self.writer, part.whole.top, part.whole.poles
        label, sequence = self._transform(part.name), part.whole.sequence
        fractions = part.entries or fractions_of(writer, sequence, poles, is_in_delays(writer, self.z))
        if not part.entries:
            yield from partial_fraction_steps(writer, label, top, poles, fractions, self.z)
        fractions = [each for each in fractions if each.top]
        modes = {mode.roots: mode for mode in sequence.modes}
        lines = [
            line
            for roots in writer.ordered(modes)
            for line in self._mode_lines(modes[roots], [f for f in fractions if f.roots is roots], part.whole)
        ]
        formula = self._formula(sequence)
        table = self._table(label, fractions)
        is_single = len(fractions) == 1 and fractions[0].roots.degree == 1
        yield step(
            "Invert by the table",
            *([routine(*table)] if any(roots.degree > 1 for roots in modes) else table),
            *([routine(*lines[is_single:])] if all(roots.degree == 1 for roots in modes) else lines),
            say("With {},", equals(self.pairs.p, writer.constant(fractions[0].roots.root)))
            if is_single and not fractions[0].roots.is_one
            else say("Therefore"),
            *self._conclusion(Sample(part.name, self.k), [formula], answer),
        )

    def _table(self, label: Math, fractions: list[PartialFraction]) -> tuple[Block, Block]:
        if self.left is not None:
            opening = say(
                "The terms of {} match these pairs, each taken on the side that the region needs.", label
            )
            return opening, self.pairs.sided_table_for(fractions, self.left)
        opening = say(
            "The terms of {} match these pairs, which hold for {}.", label, relation(self.k, "≥", 0)
        )
        plain = say("The terms of {} match these pairs.", label)
        return plain if shows_steps(self.writer) else opening, self.pairs.table_for(fractions)

    def _formula(self, sequence: Sequence, writer: Writer | None = None) -> Math:
        writer = writer or self.writer
        if self.left is None and not shows_steps(writer):
            return writer.as_it_stands(sequence.seen_from(0))
        return sided_formula(writer, sequence, self.left or ())

    def _mode_lines(self, mode: Mode, fractions: list[PartialFraction], whole: Expansion) -> Iterator[Block]:
        writer, roots, entries = self.writer, mode.roots, self._entries(fractions)
        formula = self._formula(Sequence(self.field, [mode]))
        if roots.degree > 1:
            if not isinstance(writer.form(roots), Named):
                yield say("The roots of {} are {}.", self._factor(roots), root_values(writer, roots))
            yield from root_remarks(writer, {roots: 1})
            if is_tabulated(writer, roots) and not mode.amplitude.degree:
                if (split := weighted_entries(writer, mode, self.z)) != entries:
                    yield say("Split the numerator to match the cosine and sine pairs.")
                    yield equals(entries, split)
            else:
                yield say("The residues at these roots split the term further.")
                yield equals(entries, self._over_roots(roots, whole))
                if any(shape.wave for shape in writer.form(roots).shapes):
                    yield say("Conjugate terms add up to real sinusoids.")
        elif mode.amplitude.degree:
            base = writer.constant(roots.root)
            pairs = (self.pairs.causal(self.pairs.pole(f.order, base, f.top.degree)) for f in fractions)
            pieces = [
                Term(self.field.product(f.top.leading), 1, pair[0])
                for f, pair in zip(fractions, pairs, strict=True)
            ]
            if len(pieces) > 1 and self.left is None and not (roots.is_one and mode.amplitude.degree == 1):
                yield equals(Transform("Z", entries, True), added(pieces, writer.notation, False), formula)
                return
        apart = formula
        if roots.degree > 1 and (writer.phase or writer.notation.rounded_forms):
            apart = self._formula(Sequence(self.field, [mode]), without_phase(writer))
        yield equals(Transform("Z", entries, inverse=True), apart, formula)

    def _factor(self, roots: Roots) -> Math:
        write = delay_factors if is_in_delays(self.writer, self.z) else Writer.factors
        return write(self.writer, {roots: 1}, self.z)

    def _over_roots(self, roots: Roots, whole: Expansion) -> Math:
        writer, form = self.writer, self.writer.form(roots)
        shape, terms = form.shapes[0], []
        for order, residue in enumerate(whole.poles.principal_part(whole.top, roots), 1):
            if residue and shape.family is not None:
                entry = self.pairs.pole(order, shape.root)[1]
                assert isinstance(entry, Quotient)
                body = under_one_bar(writer, Term(shape.coefficient(residue), entry.top), entry.bottom)
                terms.append(summed_over(shape.family, body))
            elif residue:
                for which in range(roots.degree):
                    root = written(form.at(roots.root, which), writer.notation)
                    entry = self.pairs.pole(order, Group(root) if form.values[which].has(sp.Add) else root)[1]
                    assert isinstance(entry, Quotient)
                    top = written(Term(form.at(residue / roots.slope, which), 1, entry.top), writer.notation)
                    terms.append(over(top, entry.bottom))
        return plus(*terms)

    def _assembly(
        self, impulses: Sequence, parts: list[_ShiftedPart], answer: Math | None, is_moved: bool
    ) -> Step:
        writer, k, m = self.writer, self.k, self.pairs.m
        named, sequences = [], [impulses]
        is_from_zero = self.left is None and not shows_steps(writer)
        for part in parts:
            for delay, weight in part.weights.items():
                switch = Sample("step", k - delay) if delay and is_from_zero else 1
                named.append(Term(self.field.product(weight), 1, times(Sample(part.name, k - delay), switch)))
                sequences.append(part.whole.sequence.scaled(weight).shifted(-delay))
        outline = plus(writer.as_it_stands(impulses), added(named, writer.notation, positive_first=False))
        reasons = []
        if any(delay for part in parts for delay in part.weights):
            reasons.append(say("A factor {} delays a sequence by {} steps.", power(self.z, -m), m))
        if impulses.impulses:
            reasons.append(say("The power {} alone gives {}.", *reversed(self.pairs.impulse(delayed=True))))
        formula = self._formula(Sequence.sum(self.field, sequences))
        return step(
            "Put the parts together",
            *reasons,
            *self._conclusion(Sample(self.name, k), [outline, formula], answer),
            say("The formula is zero just before it starts, so the answer may switch it on earlier.")
            if is_moved
            else None,
        )

    def _conclusion(self, label: Math, forms: list[Math], answer: Math | None) -> Iterator[Block]:
        if shows_steps(self.writer) and self.left is None:
            answer = None  # It is written for its range, with no step.
        if answer is None or answer == forms[-1] or self.writer.value(answer) == self.writer.value(forms[-1]):
            yield equals(label, *forms[:-1], forms[-1] if answer is None else answer)
            return
        yield equals(label, *forms)
        yield say("The same values can be written as")
        yield equals(label, answer)
