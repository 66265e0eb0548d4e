"""The steps from z(zI - A)⁻¹ to A^k: determinant and adjugate, matrix partial fractions, the table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from dtsym.algebra.partial_fractions import PartialFraction
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.models.state_equations import pencil_in
from dtsym.notation.matrices import mode_sum, product_matrix
from dtsym.notation.names import A, I
from dtsym.notation.nodes import (
    Math,
    Power,
    Sample,
    Transform,
    call,
    entry_or_grid,
    equals,
    over,
    plus,
    relation,
    times,
)
from dtsym.notation.quotients import in_positive_powers
from dtsym.notation.writer import Writer
from dtsym.result.partial_fraction_steps import fractions_of
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.working import Powers
from dtsym.topics.transforms.pairs import Pairs, is_tabulated


def power_steps_by_z(working: Powers, writer: Writer, answer: Math) -> Iterator[Step]:
    writer, k, resolvent = in_positive_powers(writer), writer.index, working.resolvent
    z = transform_variable(writer)
    function, pencil = call("Phi", z), pencil_in(z)
    yield step(
        "Transform the powers",
        say(
            "The powers satisfy {} and start at {}. For their transform {}, the shift rule gives",
            equals(Power(A, k + 1), times(A, Power(A, k))),
            I,
            function,
        ),
        relation(
            equals(plus(times(z, function), times(-1, z, I)), times(A, function)),
            "⇒",
            equals(function, times(z, Power(pencil, -1))),
        ),
    )
    bottom = writer.factors(resolvent.poles.factors, z)
    whole = times(over(z, bottom), polynomial_matrix(writer, resolvent.adjugate))
    yield adjugate_step(resolvent, writer, say("So the transform is"), equals(function, whole))
    expansion = MatrixExpansion(writer, resolvent.adjugate, resolvent.poles, working.rows, set())
    quotient = over(call("adj", pencil), bottom)
    yield from expansion.steps(function, quotient, Power(A, k), answer)


def transform_variable(writer: Writer) -> sp.Symbol:
    return writer.names.unused("z", "w", "q")


def polynomial_matrix(writer: Writer, rows: list[list[Polynomial]]) -> Math:
    if all(entry.degree < 1 for row in rows for entry in row) and min(len(rows), len(rows[0])) > 1:
        return product_matrix([[writer.field.product(e[0]) for e in row] for row in rows], writer.notation)
    z = transform_variable(writer)
    return entry_or_grid([writer.polynomial(entry, z) for entry in row] for row in rows)


def adjugate_step(resolvent: Resolvent, writer: Writer, *then: Block) -> Step:
    field, factors, z = writer.field, resolvent.poles.factors, transform_variable(writer)
    pencil = pencil_in(z)
    entries = [
        [field.polynomial([field(int(i == j)), -entry]) for j, entry in enumerate(row)]
        for i, row in enumerate(resolvent.matrix.to_list())
    ]
    return step(
        "Determinant and adjugate",
        routine(
            say(
                "An inverse is the adjugate, which is the transposed matrix of cofactors, "
                "over the determinant."
            ),
            equals(pencil, polynomial_matrix(writer, entries)),
        ),
        equals(call("det", pencil), writer.polynomial(resolvent.determinant, z), writer.factors(factors, z)),
        equals(call("adj", pencil), polynomial_matrix(writer, resolvent.adjugate)),
        roots_sentence(writer, factors, "eigenvalue"),
        *root_remarks(writer, factors),
        *then,
    )


@dataclass(frozen=True)
class _MatrixFraction:
    """A partial fraction of every entry at once. `name` stands for its matrix of numerators, `tops`."""

    form: PartialFraction
    tops: list[list[Polynomial]]
    name: Math


class MatrixExpansion:
    """Inverts z·tops/poles, a matrix of transforms, to the sequences `rows`.

    `cited` gathers the rows of the table that the derivation has shown, so that none is shown twice.
    """

    def __init__(
        self, writer: Writer, tops: list[list[Polynomial]], poles: Poles, rows: Rows, cited: set[object]
    ) -> None:
        self.cited = cited
        self.writer, self.tops, self.poles, self.rows = writer, tops, poles, rows
        self.k, self.z = writer.index, transform_variable(writer)
        self.is_scalar = len(rows) == len(rows[0]) == 1
        self.fractions = list(self._fractions())

    def _fractions(self) -> Iterator[_MatrixFraction]:
        """Those whose numerator is not zero in every entry."""
        by_entry = [
            [fractions_of(self.writer, e.switched_on(0), self.poles) for e in row] for row in self.rows
        ]
        every = [
            (form, [[entry[at].top for entry in row] for row in by_entry])
            for at, form in enumerate(by_entry[0][0])
        ]
        kept = [(form, tops) for form, tops in every if any(map(any, tops))]
        for (form, tops), letter in zip(kept, self.writer.names.numbered(len(kept), "R", "M"), strict=True):
            yield _MatrixFraction(form, tops, letter if form.roots.degree == 1 else call(letter.name, self.z))

    def steps(self, function: Math, quotient: Math, label: Math, answer: Math) -> Iterator[Step]:
        """From `function`, with `quotient` for tops/poles, to `label`. One table entry needs no expansion."""
        first = self.fractions[0].form
        is_entry = len(self.fractions) == 1 and self.poles.degree == first.order * first.roots.degree
        if not is_entry:
            yield step("Partial fractions", *self._fraction_lines(function, quotient))
        opening = "Multiplied by {}, each fraction matches"
        if is_entry:
            opening = "This matches" if self.is_scalar else "Each entry matches"
        valid = relation(self.k, "≥", 0)
        sentence = say(f"{opening} a pair that holds for {{}}.", *[self.z] * (not is_entry), valid)
        yield step(
            "Invert by the table", sentence, *self._table_lines(label, answer, function if is_entry else None)
        )

    def _fraction_lines(self, function: Math, quotient: Math) -> Iterator[Block]:
        writer, z = self.writer, self.z
        trial = (over(each.name, writer.factors(each.form.factors, z)) for each in self.fractions)
        if self.is_scalar:
            yield say("Each entry of the table has a factor {} on top, so expand {}.", z, over(function, z))
        else:
            kind = "vectors" if len(self.rows[0]) == 1 else "matrices"
            yield say(
                f"Expand {{}} entry by entry, and gather the numerators into {kind}.", over(function, z)
            )
        yield equals(over(function, z), quotient, plus(*trial))
        forms = [each.form for each in self.fractions]
        is_covered = [f.roots.degree == 1 and f.order == self.poles.factors[f.roots] for f in forms]
        hints = []
        if any(is_covered) and len(forms) > 1:
            is_repeated = any(form.roots.degree == 1 and form.order > 1 for form in forms)
            which = "the highest power of a linear factor" if is_repeated else "a linear factor"
            hints.append(
                say("For each numerator, cover up its factor and put in the root.")
                if all(is_covered)
                else say(f"For {which}, cover it up and put in the root.")
            )
        if not all(is_covered) and len(forms) > 1:
            which = "The other numerators" if any(is_covered) else "The numerators"
            hints.append(say(f"{which} follow from multiplying through and comparing the powers of {{}}.", z))
        yield routine(*hints)
        for each, covered in zip(self.fractions, is_covered, strict=True):
            at_root = [self._covered(each.form.roots)] if covered and len(self.poles.factors) > 1 else []
            yield equals(each.name, *at_root, polynomial_matrix(writer, each.tops))

    def _covered(self, roots: Roots) -> Math:
        writer = self.writer
        rest = Poles(writer.field, {**self.poles.factors, roots: 0}).polynomial(roots.root)
        at_root = entry_or_grid([writer.constant(entry(roots.root)) for entry in row] for row in self.tops)
        if self.is_scalar:
            return over(at_root, writer.constant(rest))
        notation = writer.notation
        is_decimal = notation.rounded_forms or (notation.decimals and writer.field.rational(rest) is not None)
        if is_decimal and not writer.field.expr(writer.field.one / rest).is_Integer:
            return times(over(1, writer.constant(rest)), at_root)
        return times(writer.constant(writer.field.one / rest), at_root)

    def _table_lines(self, label: Math, answer: Math, whole: Math | None) -> Iterator[Block]:
        """`whole` is the name of the transform, if that was not expanded."""
        writer, z = self.writer, self.z
        pairs = Pairs(writer, self.k, z)
        table = pairs.table_for([each.form for each in self.fractions])
        if new := tuple(row for row in table.rows if row not in self.cited):
            yield routine(replace(table, rows=new))
        self.cited.update(new)
        outline: list[Math] = []
        for each in self.fractions:
            roots, order = each.form.roots, each.form.order
            if roots.is_zero:
                outline.append(times(each.name, Sample("delta", self.k - order + 1)))
            elif roots.degree == 1:
                outline.append(times(each.name, pairs.pole(order, writer.constant(roots.root))[0]))
        for roots in writer.ordered(roots for roots in self.poles.factors if roots.degree > 1):
            own = [each for each in self.fractions if each.form.roots is roots]
            if not own:
                continue
            entries = whole or plus(*(over(times(z, f.name), writer.factors(f.form.factors, z)) for f in own))
            modes = [
                [Sequence(writer.field, (m for m in e.modes if m.roots is roots)) for e in row]
                for row in self.rows
            ]
            outline.append(writer.sequence(modes[0][0]) if self.is_scalar else plus(*mode_sum(writer, modes)))
            yield say(
                "Split each numerator over {} to match the cosine and sine pairs."
                if is_tabulated(writer, roots) and own[-1].form.order == 1
                else "The residues at the roots of {} split its terms further, into such pairs.",
                writer.factors({roots: 1}, z),
            )
            inverse = Transform("Z", entries, inverse=True)
            if whole:
                yield equals(label, inverse, *outline, answer)
                return
            yield equals(inverse, outline[-1])
        has_pairs = any(each.form.roots.degree > 1 for each in self.fractions)
        yield say("Adding the terms gives" if has_pairs and len(outline) > 1 else "Therefore")
        by_fraction = [plus(*outline)] if len(outline) > 1 and not has_pairs else []
        yield equals(label, *by_fraction, answer)
