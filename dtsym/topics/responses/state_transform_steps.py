"""The steps of a state response by the z-transform: X(z) = (zI - A)⁻¹(z x(0) + B U(z)), and its inverse."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.rational import Rational, common_denominator, total
from dtsym.algebra.transform import transform_terms
from dtsym.models.state_equations import pencil_in, response_letter
from dtsym.notation.matrices import scalar_or_matrix, sequence_matrix
from dtsym.notation.names import A, B, C, D
from dtsym.notation.nodes import (
    Math,
    Power,
    Sample,
    call,
    entry_or_grid,
    equals,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.quotients import in_positive_powers, written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, say, step
from dtsym.topics.powers.resolvent_steps import (
    MatrixExpansion,
    adjugate_step,
    polynomial_matrix,
    transform_variable,
)
from dtsym.topics.responses.problem import ResponseProblem
from dtsym.topics.responses.working import Trajectory

_Transforms: TypeAlias = list[list[Rational]]

_LATEST_IMPULSE = 4  # An earlier one counts as a pole at zero; a later one is left to the delay rule.


def response_steps_by_z(
    problem: ResponseProblem, working: Trajectory, writer: Writer, answer: Math
) -> Iterator[Step]:
    """They reach the state, or for an impulse or step response the output. `answer` is its formula."""
    writer = in_positive_powers(writer).in_terms_of(writer.index)
    if writer.notation.step == "u":  # That is the input here, so the table states its range instead.
        writer.notation = replace(writer.notation, range="stated")
    return _TransformSteps(problem, working, writer).steps(answer)


class _TransformSteps:
    def __init__(self, problem: ResponseProblem, working: Trajectory, writer: Writer) -> None:
        self.problem, self.working, self.writer = problem, working, writer
        self.field, self.z = writer.field, transform_variable(writer)
        self.inverse = Power(pencil_in(self.z), -1)
        self.is_output = problem.C is not None and problem.kind != "response"
        letter = response_letter(problem.matrices, problem.kind) if self.is_output else "x"
        self.label, self.function = Sample(letter, problem.index), call(letter.upper(), self.z)
        self.start = 0 if problem.starts_at_rest else times(self.z, Sample("x", problem.k0))
        self.inputs = self._inputs_by_delay()
        self.cited: set[object] = set()

    def _inputs_by_delay(self) -> dict[int, _Transforms]:
        """U(z) as a sum of z^-delay times a rational matrix. The initial state joins the delay 0."""

        def delay(term: Rational) -> int:
            return term.delay if term.poles.degree or term.delay > _LATEST_IMPULSE else 0

        terms = [[transform_terms(entry) for entry in row] for row in self.working.inputs]
        delays = {delay(term) for row in terms for entry in row for term in entry}
        return {
            at: [
                [
                    total(self.field, (replace(t, delay=t.delay - at) for t in entry if delay(t) == at))
                    for entry in row
                ]
                for row in terms
            ]
            for at in sorted(delays if self.problem.starts_at_rest else delays | {0})
        }

    def steps(self, answer: Math) -> Iterator[Step]:
        yield step("Transform the state equation", *self._equation_lines(), *self._input_lines())
        yield adjugate_step(self.working.resolvent, self.writer)
        if self.working.unspecified:
            answer = sequence_matrix(self.writer, self.working.states)
        if list(self.inputs) == [0] and not self.working.unspecified:
            yield from self._inversion(0, self.function, self.label, answer)
        elif self.inputs:
            yield from self._by_parts(answer)
        if self.working.unspecified:
            yield from self._weight_steps()

    def _equation_lines(self) -> Iterator[Block]:
        problem, z = self.problem, self.z
        X, U = call("X", z), call("U", z)
        driven = times(B, U) if problem.is_driven else 0
        if problem.k0 != 0:
            yield say(
                "Count time from {}, so that {} is the transform of the states from there on.", problem.k0, X
            )
        yield say("By the shift rule" + (", from rest," if problem.starts_at_rest else ","))
        yield equals(plus(times(z, X), minus(self.start)), plus(times(A, X), driven))
        yield say("Solving for {} gives", X)
        free = times(z, self.inverse, Sample("x", problem.k0))
        yield equals(X, times(self.inverse, plus(self.start, driven)) if problem.is_driven else free)
        if self.is_output:
            yield say("and the output equation then gives")
            gain = plus(times(C, self.inverse, B), D if problem.has_feedthrough else 0)
            yield equals(self.function, times(gain, U))

    def _input_lines(self) -> Iterator[Block]:
        if not self.working.has_known_input:
            return
        terms = [
            times(power(self.z, -delay), self._written(U))
            for delay, U in self.inputs.items()
            if any(entry.top for row in U for entry in row)
        ]
        name = {"response": "input", "impulse response": "unit impulse", "step response": "unit step"}
        subject = name[self.problem.kind]
        if self.problem.u.cols > 1:
            subject += ", applied to one input in each column,"
        if self.working.unspecified:
            yield say("The part of the input that has a closed form has the transform")
            yield plus(*terms)
        else:
            yield say(f"The {subject} has the transform")
            yield equals(call("U", self.z), plus(*terms))

    def _written(self, rows: _Transforms) -> Math:
        fractions = ([entry.cancelled() for entry in row] for row in rows)
        return entry_or_grid(
            [written_fraction(self.writer, entry.top, entry.poles, self.z) for entry in row]
            for row in fractions
        )

    def _constants(self, matrix: sp.ImmutableMatrix, delay: int = 0) -> _Transforms:
        return [[Rational.constant(self.field, self.field(e), delay) for e in row] for row in matrix.tolist()]

    def _sum_of_products(self, *pairs: tuple[_Transforms, _Transforms]) -> _Transforms:
        """L₁R₁ + L₂R₂ + …, each entry in lowest terms."""
        return [
            [
                total(
                    self.field,
                    (a * row[j] for left, right in pairs for a, row in zip(left[i], right, strict=True)),
                ).cancelled()
                for j in range(self.problem.x0.cols)
            ]
            for i in range(len(pairs[0][0]))
        ]

    def _inversion(self, delay: int, function: Math, label: Math, answer: Math | None) -> Iterator[Step]:
        """The steps for the part of the transform that has this delay."""
        problem, writer, resolvent, U = self.problem, self.writer, self.working.resolvent, self.inputs[delay]
        start = self._constants(sp.ImmutableMatrix.eye(problem.A.rows) * int(not delay), -1)
        driving = self._sum_of_products((start, self._constants(problem.x0)), (self._constants(problem.B), U))
        inverse = [[Rational(top, resolvent.poles) for top in row] for row in resolvent.adjugate]
        rows = self._sum_of_products((inverse, driving))
        bottom = writer.factors(resolvent.poles.factors, self.z)
        adjugate = polynomial_matrix(writer, resolvent.adjugate)
        left = scalar_or_matrix(problem.matrices.output) if self.is_output else 1
        product = times(over(1, bottom), left, adjugate, self._written(driving))
        if self.is_output and problem.C is not None:
            direct = times(scalar_or_matrix(problem.D), self._written(U)) if problem.has_feedthrough else 0
            product = plus(product, direct)
            rows = self._sum_of_products((self._constants(problem.C), rows), (self._constants(problem.D), U))
        title = f"The transform of the {'output' if self.is_output else 'state'}"
        if function != self.function:
            title = f"The part that is delayed by {delay}" if delay else "The part with no delay"
        yield step(
            "The part that is known" if self.working.unspecified and not delay else title,
            say("Putting in the matrices and multiplying out,"),
            equals(function, product, self._written(rows)),
        )
        yield from self._inverse_steps(rows, function, label, answer)

    def _inverse_steps(
        self, rows: _Transforms, function: Math, label: Math, answer: Math | None
    ) -> Iterator[Step]:
        writer = self.writer
        divided = [[replace(entry, delay=entry.delay + 1).cancelled() for entry in row] for row in rows]
        poles = common_denominator(self.field, (entry for row in divided for entry in row))
        if not poles.degree:
            yield step("The inverse", say("The transform is zero, so {}.", equals(label, 0)))
            return
        tops = [[entry.top_over(poles) for entry in row] for row in divided]
        sequences = [[poles.sequence(top, None) for top in row] for row in tops]
        expansion = MatrixExpansion(writer, tops, poles, sequences, self.cited)
        top, bottom = polynomial_matrix(writer, tops), writer.factors(poles.factors, self.z)
        if answer is None:
            answer = (
                writer.sequence(sequences[0][0])
                if expansion.is_scalar
                else sequence_matrix(writer, sequences)
            )
        quotient = over(top, bottom) if expansion.is_scalar else times(over(1, bottom), top)
        yield from expansion.steps(function, quotient, label, answer)

    def _by_parts(self, answer: Math) -> Iterator[Step]:
        """Each delayed part is inverted without its delay, which the delay rule then puts back."""
        time, d = self.writer.index, self.writer.names.unused("d", "m", "l")
        letters = [each.name for each in self.writer.names.numbered(len(self.inputs), "v", "w", "p")]
        parts = dict(zip(self.inputs, letters, strict=True))
        functions = {delay: call(name[0].upper() + name[1:], self.z) for delay, name in parts.items()}
        whole = plus(*(times(power(self.z, -delay), function) for delay, function in functions.items()))
        if self.working.unspecified:
            whole = plus(whole, times(self.inverse, B, call("U", self.z)))
            reason = say("Set the input that has no closed form, still called {}, apart:", call("U", self.z))
        else:
            reason = say("A delay is a factor that stays outside the partial fractions, so write")
        yield step("The parts of the transform", reason, equals(self.function, whole))
        for delay, name in parts.items():
            yield from self._inversion(delay, functions[delay], Sample(name, time), None)
        if list(parts) != [0]:
            terms = (
                times(Sample(name, time - delay), Sample("step", time - delay) if delay else 1)
                for delay, name in parts.items()
            )
            sides = [] if self.working.unspecified else [self.label]
            yield step(
                "The delay rule",
                say("A factor {} delays a sequence by {} steps, so", power(self.z, -d), d),
                equals(*sides, plus(*terms), answer),
            )

    def _weight_steps(self) -> Iterator[Step]:
        resolvent, function = self.working.resolvent, call("W", self.z)
        tops = resolvent.adjugate_times(self.field.matrix(self.problem.B))
        rows = [[Rational(top.raised(1), resolvent.poles) for top in row] for row in tops]
        yield step(
            "The weights of the input",
            say("A product of transforms is a convolution. Its weights have the transform"),
            equals(function, times(self.z, self.inverse, B), self._written(rows)),
        )
        yield from self._inverse_steps(rows, function, times(Power(A, self.writer.index), B), None)
