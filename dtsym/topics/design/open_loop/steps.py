"""The steps to the margins and to the root locus."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import numeric
from dtsym.models.system_model import Z
from dtsym.notation.nodes import (
    Alias,
    Group,
    Math,
    Relation,
    Words,
    call,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.significant_digits import USUAL_DIGITS
from dtsym.notation.values import length_of, value_of
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.result.definitions import decimal, with_decimal
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.design.open_loop.parametric_working import ParametricLoop
from dtsym.topics.design.open_loop.problem import K
from dtsym.topics.design.open_loop.working import DIGITS, Crossing, OpenLoop

OMEGA, _X = sp.symbols("omega x")

_A, _B = call("A", Z), call("B", Z)
_LONGEST_EXACT, _LONGEST_AMONG_DECIMALS = 24, 4


def rounded(writer: Writer, value: Numeric) -> Math:
    return decimal(value, writer.notation.digits or USUAL_DIGITS)


def stated(writer: Writer, label: Math, value: sp.Expr) -> Math:
    """Exactly and in decimals; or only in decimals, where nobody would read the formula."""
    if value.free_symbols:
        return equals(label, value)
    is_long = length_of(value) > (_LONGEST_AMONG_DECIMALS if writer.notation.decimals else _LONGEST_EXACT)
    line = with_decimal(label, value, writer.notation)
    if value == sp.pi or (isinstance(line, Relation) and set(line.signs) == {"="}):
        return equals(label, value)
    is_rounded = is_long or value.has(sp.Float, sp.acos)
    return relation(label, "≈", rounded(writer, numeric(value, DIGITS))) if is_rounded else line


def in_degrees(writer: Writer, label: Math, angle: sp.Expr) -> Math:
    if angle.is_infinite or angle.free_symbols:
        return equals(label, angle)
    degrees = angle * 180 / sp.pi
    number = degrees if degrees.is_Integer else rounded(writer, numeric(degrees, DIGITS))
    text = formula_text(number, writer.notation)
    size = Words(f"{text.lstrip('-')}°")
    return relation(label, "=" if degrees.is_Integer else "≈", minus(size) if text[0] == "-" else size)


class LoopSteps:
    def __init__(self, loop: OpenLoop, writer: Writer, name: str) -> None:
        self.loop, self.writer, self.name = loop, writer, name
        self.on_circle = call(name, power(sp.E, times(sp.I, OMEGA)))
        self.gain = (
            writer.names.unused("K", "g") if isinstance(loop, ParametricLoop) and loop.is_closed else K
        )
        self.A, self.B = (writer.polynomial(each, Z) for each in (loop.A, loop.B))

    def circle(self) -> Step:
        loop, writer = self.loop, self.writer
        real, size = (writer.polynomial(each, _X) for each in (loop.real, loop.size))
        sign = -1 if loop.field.product(loop.imaginary.leading).number < 0 else 1
        imaginary = writer.polynomial(loop.imaginary.scaled(loop.field(sign)), _X)
        sine = times(sign, sp.I, imaginary, call("sin", OMEGA))
        return step(
            "On the unit circle",
            routine(
                say(
                    "Write {}. Multiply above and below by the conjugate of the denominator.",
                    equals(call(self.name, Z), over(_B, _A), over(self.B, self.A)),
                )
            ),
            say(
                "With {} and {},", equals(Z, power(sp.E, times(sp.I, OMEGA))), equals(_X, call("cos", OMEGA))
            ),
            equals(self.on_circle, over(plus(real, sine), size)),
        )

    def phase_crossovers(self, title: str) -> Step:
        loop, writer, field = self.loop, self.writer, self.loop.field
        ends = (
            equals(call(self.name, z), over(*map(writer.constant, pair)), writer.constant(pair[0] / pair[1]))
            for z in (1, -1)
            if (pair := (loop.B(field(z)), loop.A(field(z))))[1]
        )
        inside = [equals(writer.polynomial(loop.imaginary, _X), 0)] if loop.imaginary.degree else []
        rest = ", and where {}." if inside else " alone."
        return step(
            title,
            say("This is real at {} and {}" + rest, equals(Z, 1), equals(Z, -1), *inside),
            routine(*ends),
            say(
                "Where it is negative, the gain {} puts a closed-loop pole on the circle:",
                equals(self.gain, minus(over(1, self.on_circle))),
            )
            if loop.phase_crossings
            else say("It is never negative, so no positive gain puts a closed-loop pole on the circle."),
            *(
                listing(*self._place(each), stated(writer, self.gain, each.value))
                for each in loop.phase_crossings
            ),
        )

    def _place(self, crossing: Crossing) -> tuple[Math, Math]:
        return stated(self.writer, _X, crossing.place), stated(self.writer, OMEGA, crossing.frequency)

    def gain_crossovers(self) -> Step:
        loop, writer = self.loop, self.writer
        margin = plus(Words("180°"), call("arg", self.on_circle))
        lines = [
            listing(*self._place(each), in_degrees(writer, margin, each.value))
            for each in loop.gain_crossings
        ]
        if formulas := self.crossover_formulas():
            lines = [equals(_X, formulas[0]), equals(plus(sp.pi, call("arg", self.on_circle)), formulas[1])]
        return step(
            "The gain crossover",
            say("The gain is 1 where the numerator and the denominator have the same squared magnitude:"),
            equals(*(writer.polynomial(each, _X) for each in (loop.top_size, loop.size))),
            say("The phase margin is the lag that would bring the loop to {} there.", -1)
            if loop.gain_crossings
            else say("No cosine satisfies this."),
            *lines,
        )

    def crossover_formulas(self) -> tuple[Math, Math] | None:
        """With parameters: x at the gain crossover, and the phase margin, in terms of x if that is a surd."""
        loop, writer = self.loop, self.writer
        if not isinstance(loop, ParametricLoop) or not loop.gain_crossings:
            return None
        (crossing,), excess = loop.gain_crossings, (loop.top_size - loop.size).monic()
        cosine: Math = writer.constant(-excess[0])
        if excess.degree == 1:
            inside = writer.constant(-loop.real(-excess[0]) / loop.size(-excess[0]))
        else:
            centre = -excess[1] / 2
            sign = 1 if loop.signs.value(crossing.place - loop.field.expr(centre)) > 0 else -1
            spread = centre * centre - excess[0]
            surd = sign * (crossing.place - loop.field.expr(centre))
            reach = call("sqrt", writer.constant(spread)) if writer.notation.rounded_forms else surd
            cosine = plus(writer.constant(centre), times(sign, reach))
            inside = over(*(writer.polynomial(each, _X) for each in (-loop.real, loop.top_size)))
        return cosine, times(1 if loop.signs.value(crossing.value) > 0 else -1, call("acos", inside))

    def ends(self, opening: Block | None) -> Step:
        loop, writer, field = self.loop, self.writer, self.loop.field
        poles, zeros = field.factor(loop.A), field.factor(loop.B) if loop.B.degree else {}
        return step(
            "Poles and zeros",
            opening,
            say(
                "The closed-loop poles are the roots of {}, where {}.",
                plus(_A, times(K, _B)),
                listing(equals(_A, self.A), equals(_B, self.B)),
            ),
            routine(say("Each branch starts at a pole, and ends at a zero or at infinity.")),
            roots_sentence(writer, poles, "pole"),
            roots_sentence(writer, zeros, "zero") if zeros else None,
            *root_remarks(writer, poles | zeros, polar=False),
        )

    def real_axis(self) -> Step:
        loop = self.loop
        is_turned = loop.field.sign(loop.B.leading) < 0
        edges = [*[sp.oo] * is_turned, *(self._plain(edge.expr) for edge in loop.edges), -sp.oo]
        stretches = [
            relation(relation(low, "<", Z), "<", high)
            for high, low in zip(edges[::2], edges[1::2], strict=False)
        ]
        return step(
            "The real axis and the asymptotes",
            say(
                "A real point is on the locus if {} is positive there: {}.",
                equals(K, minus(over(_A, _B))),
                listing(*stretches),
            )
            if stretches
            else say("No stretch of the real axis is on the locus."),
            *self._asymptotes(is_turned),
            detail=True,
        )

    def breakaways(self) -> Step:
        loop, writer = self.loop, self.writer
        slopes = (writer.polynomial(each.derivative(), Z) for each in (loop.A, loop.B))
        products = [times(*pair) for pair in zip(slopes, (Group(self.B), Group(self.A)), strict=True)]
        return step(
            "Breakaway points",
            say("Branches meet where {} is stationary, and so at a root of", equals(K, minus(over(_A, _B)))),
            equals(plus(products[0], minus(products[1])), writer.polynomial(loop.stationary, Z)),
            say(
                "The real roots with a positive gain are"
                if loop.breakaways
                else "It has no real root with a positive gain."
            ),
            *(
                listing(stated(writer, Z, each.place), stated(writer, K, each.value))
                for each in loop.breakaways
            ),
        )

    def _plain(self, value: sp.Expr) -> Math:
        return value if value.is_Rational else rounded(self.writer, numeric(value, DIGITS))

    def _asymptotes(self, is_turned: bool) -> Iterator[Block]:
        A, B = self.loop.A, self.loop.B
        if (count := A.degree - B.degree) > 1:
            centre = self.writer.constant((B[B.degree - 1] / B.leading - A[A.degree - 1]) / count)
            angles = listing(*(sp.pi * (2 * n + (not is_turned)) / count for n in range(count)))
            yield say(
                f"{count} branches go to infinity, along lines from {{}} at the angles {{}}.", centre, angles
            )

    def values_at(self, points: list[Numeric]) -> Iterator[Math]:
        """L at each point, by plain substitution."""
        for z in points:
            with mp.workdps(DIGITS):
                top, bottom = self.loop.at(z)
                value = top / bottom
                sides = rounded(self.writer, top), rounded(self.writer, bottom)
                # An alias is rounded by itself, so that the division stays in sight.
                quotient = over(*(Alias(side, value_of(side)) for side in sides))
                line = relation(call(self.name, rounded(self.writer, z)), "≈", quotient)
                line = relation(line, "≈", rounded(self.writer, value))
            yield line
