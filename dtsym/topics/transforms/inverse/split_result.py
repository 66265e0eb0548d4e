"""An inverse whose region runs between the roots of one irreducible factor.

Those roots cannot be treated together, so the answer is a formula in the roots one by one.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import horner, mp
from dtsym.algebra.rational import total
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.tower import numeric
from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, Sample, equals, listing, plus, relation
from dtsym.notation.root_forms import Named, RootForm
from dtsym.notation.writer import Writer
from dtsym.result import Result
from dtsym.result.definitions import decimal
from dtsym.steps import Block, Step, say, step
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.inversion_steps import inversion_steps
from dtsym.topics.transforms.regions import match_named_roots
from dtsym.topics.transforms.support import read_index
from dtsym.topics.transforms.transform_writing import sided_formula

_DIGITS = 30


class _OneSide(Writer):
    """Of each split factor it writes only the roots on one side of the region."""

    def __init__(self, writer: Writer, split: dict[Roots, int], is_left: bool) -> None:
        vars(self).update(vars(writer))
        self._split, self._is_left = split, is_left

    def form(self, roots: Roots) -> RootForm:
        form = super().form(roots)
        if roots in self._split:
            found = numeric_roots(self.field, roots.polynomial, _DIGITS)
            sizes, within = sorted(map(abs, found)), self._split[roots]
            shapes, form = form.separate_shapes, copy(form)
            if not isinstance(form, Named):
                found = [numeric(shape.root, _DIGITS) for shape in shapes]
            edge = (sizes[within - 1] + sizes[within]) / 2
            form.shapes = [
                s for s, root in zip(shapes, found, strict=True) if (abs(root) > edge) == self._is_left
            ]
        return form


class SplitInverse(Result):
    """It holds at every index."""

    problem: InverseProblem

    def __init__(self, problem: InverseProblem, working: InverseWorking) -> None:
        if problem.operand.value.is_Matrix or problem.parameters():
            raise UnsupportedError(
                "a region between the roots of a cubic or higher factor needs one function and no parameter"
            )
        self.working, self.index = working, problem.operand.index
        super().__init__(problem, working.writer, Sample(problem.operand.name, self.index))
        self._inner, self._outer = (
            _OneSide(self.writer, working.sides.split, side) for side in (False, True)
        )

    def _formula(self) -> Math:
        whole, sides, field = self.working.right_sided[0][0], self.working.sides, self.writer.field
        kept = Sequence(field, [m for m in whole.modes if m.roots not in sides.left], whole.impulses.items())
        turned = {*sides.left, *sides.split}
        left = Sequence(field, [mode for mode in whole.modes if mode.roots in turned])
        return plus(self._inner.as_it_stands(kept), sided_formula(self._outer, left, turned))

    def _value(self) -> Any:
        formula = self.formula
        match_named_roots(self.writer)
        return self.writer.value(formula)

    def at(self, n: Any) -> Any:
        return self.plain_expr.xreplace({self.index: read_index(self.problem, n)})

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *self.working.region_notes

    def terms(self, formula: sp.Expr, indices: Iterable[int]) -> list[Any]:
        """As numbers."""
        roots = {root: root.eval_approx(2 * _DIGITS) for root in formula.atoms(sp.CRootOf)}
        plain = formula.xreplace(roots)
        return [
            numeric(plain.xreplace({self.index: sp.Integer(n)}).evalf(2 * _DIGITS), _DIGITS) for n in indices
        ]

    def _integrated(self, indices: Iterable[int]) -> list[Any]:
        """The inversion integral by the trapezium rule, round a circle inside the region."""
        field = self.writer.field
        sizes = {each: sorted(map(abs, numeric_roots(field, each.polynomial))) for each in self.working.poles}
        cuts = {each: each.degree * (each not in self.working.sides.left) for each in sizes}
        cuts |= self.working.sides.split
        low = max(size for each, cut in cuts.items() for size in sizes[each][:cut])
        high = min(size for each, cut in cuts.items() for size in sizes[each][cut:])
        top, poles = total(field, self.working.terms[0][0]).as_fraction()
        count = top.degree + poles.degree + int(80 / mp.log(high / low))
        require_within("iterations", count, "the number of points on the circle")
        above, below = (
            [complex(field.approximate(c)) for c in p.coefficients] for p in (top, poles.polynomial)
        )
        points = [complex(mp.sqrt(low * high) * mp.expjpi(mp.mpf(2 * m) / count)) for m in range(count)]
        values = [horner(above, z) / horner(below, z) for z in points]
        return [sum(value * z**n for value, z in zip(values, points, strict=True)) / count for n in indices]

    def is_answer(self, formula: Any) -> bool:
        """In numbers, at as many indices on each side as there are poles."""
        whole = self.working.right_sided[0][0]
        order = sum(mode.order for mode in whole.modes)
        indices = sorted({at + n for at in whole.breaks for n in range(-order, order + 1)})
        true = self._integrated(indices)
        noise = max(map(abs, true)) / 10**8
        return all(abs(a - b) <= noise for a, b in zip(self.terms(formula, indices), true, strict=True))

    def _derivation(self) -> Iterator[Step]:
        writer, working = self.writer, self.working
        name = writer.names.unused("r", "v").name
        yield step(
            "Start outside every pole",
            say("There each term is right-sided. Call that sequence {}.", Sample(name, self.index)),
        )
        yield from inversion_steps(writer, working.terms[0][0], name, left=())
        turned = writer.ordered({*working.sides.left, *working.sides.split})
        beyond = dict.fromkeys(shape.root for roots in turned for shape in self._outer.form(roots).shapes)
        yield step(
            "Turn the outer terms round",
            say(
                "A pole beyond the region gives the same term with the opposite sign, on the left side. "
                "That applies to {}, and to any conjugate.",
                listing(*beyond),
            ),
            equals(self.label, self.formula),
        )

    def _check(self) -> Iterator[Block]:
        if not self.verify():
            raise AssertionError("the closed form disagrees with the inversion integral")
        edge = self.working.right_sided[0][0].breaks[0]
        indices = range(edge - 2, edge + 2)
        yield say(
            "Integrating numerically round a circle in the region gives these terms, as the formula does."
        )
        pairs = zip(indices, self._integrated(indices), strict=True)
        rounded = ((n, mp.mpc(round(value.real, 11), round(value.imag, 11))) for n, value in pairs)
        name = self.problem.operand.name
        yield listing(*(relation(Sample(name, n), "≈", decimal(value)) for n, value in rounded))
