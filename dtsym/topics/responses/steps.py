"""The steps of a state response: the Jordan form, the free part, the sums, and the forced part."""

from collections.abc import Iterator
from functools import cached_property

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.extension import written_size
from dtsym.notation.matrices import matrix_product, product_matrix, scalar_or_matrix, sequence_matrix
from dtsym.notation.names import A, B, C, D, I, J, transformation_letter
from dtsym.notation.nodes import Math, Power, Sample, equals, minus, plus, power, relation, times
from dtsym.notation.writer import Writer
from dtsym.result.geometric_rules import rules
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.cayley_hamilton_steps import cayley_hamilton_steps
from dtsym.topics.powers.decomposition import Decomposition
from dtsym.topics.powers.jordan_steps import decomposition_steps
from dtsym.topics.powers.power_notation import written_power
from dtsym.topics.powers.residue_steps import is_unwieldy, residue_steps
from dtsym.topics.powers.steps import jordan_power_step
from dtsym.topics.responses.modal_sum_steps import convolution_sum, modal_sums, sum_counter, sums_of_modes
from dtsym.topics.responses.problem import ResponseProblem
from dtsym.topics.responses.working import Trajectory

_MOST_REPEATED = 6  # terms of the forced response that are worth writing out again
_MOST_TERMS = 24  # with `_MOST_CHARACTERS`, the longest forced response that is multiplied out by itself
_MOST_CHARACTERS = 250


class ResponseSteps:
    """`formulas` are those of the answer: the state first, if it is shown, and the output last."""

    def __init__(
        self, problem: ResponseProblem, working: Trajectory, writer: Writer, formulas: list[Math]
    ) -> None:
        self.problem, self.working, self.writer, self.formulas = problem, working, writer, formulas
        self.j = sum_counter(writer)
        self.free_label = times(Power(A, writer.index), Sample("x", problem.k0))
        self.forced_label = convolution_sum(problem, writer, A, B, Sample("u", self.j))
        self._has_state = problem.C is None or problem.kind == "response"
        self._modes = [mode for row in working.forced for entry in row for mode in entry.modes]
        self._terms = sum(mode.order for mode in self._modes)

    @cached_property
    def free(self) -> Math:
        is_state = self._has_state and not self.problem.is_driven
        return self.formulas[0] if is_state else sequence_matrix(self.writer, self.working.free)

    @cached_property
    def forced(self) -> Math:
        is_state = self._has_state and self.problem.starts_at_rest and not self.working.unspecified
        return self.formulas[0] if is_state else sequence_matrix(self.writer, self.working.forced)

    @cached_property
    def _is_long(self) -> bool:
        """Whether the two parts are so long that only their sum is multiplied out."""
        problem = self.problem
        if problem.starts_at_rest or self.working.unspecified or problem.A.rows <= 2:
            return False
        sizes = (written_size(c, m.roots.domain) for m in self._modes for c in m.amplitude.coefficients)
        is_exact = not self.writer.notation.rounded_forms
        return self._terms > _MOST_TERMS or (is_exact and sum(sizes) > _MOST_CHARACTERS)

    @property
    def _exponent(self) -> sp.Symbol:
        return self.writer.names.unused("m", "p") if self.problem.k0 else self.problem.index

    def steps(self) -> Iterator[Step]:
        problem, working = self.problem, self.working
        if problem.starts_at_rest and not problem.is_driven:
            yield step(
                "The response", say("With no input and a zero initial state, the state stays at zero.")
            )
            return
        if problem.method == "z":
            from dtsym.topics.responses.state_transform_steps import response_steps_by_z

            yield from response_steps_by_z(problem, working, self.writer, self.formulas[0])
        else:
            yield self._formula_step()
            is_by_modes = problem.method == "jordan" and not is_unwieldy(working.resolvent)
            yield from self._by_jordan_form() if is_by_modes else self._by_powers()
        if working.unspecified:
            yield self._unspecified_step()
        if (
            problem.is_driven
            and not problem.starts_at_rest
            and (problem.method != "z" or working.unspecified)
        ):
            yield self._state_step()
        if problem.C is not None and (problem.method != "z" or problem.kind == "response"):
            yield self._output_step()

    def _formula_step(self) -> Step:
        problem, setting = self.problem, None
        free = 0 if problem.starts_at_rest else self.free_label
        if problem.kind != "response":
            signal = Sample("delta" if problem.kind == "impulse response" else "step", problem.index)
            each = " Each column below is the response to one input." if problem.u.cols > 1 else ""
            setting = say(f"The system starts at rest, with the input {{}}.{each}", signal)
        return step(
            "The solution formula",
            setting,
            say("Applying the state equation again and again gives"),
            equals(Sample("x", problem.index), plus(free, self.forced_label if problem.is_driven else 0)),
            say("So we need the powers of {}.", A),
        )

    def _by_powers(self) -> Iterator[Step]:
        """From A^k as a whole, where no eigenvectors are found."""
        resolvent, writer, k = self.working.resolvent, self.writer, self._exponent
        products: list[Math] = []
        if self.problem.method == "cayley-hamilton":
            rows, own = resolvent.powers_times(), writer.in_terms_of(k)
            powers = written_power(own, rows)
            yield from cayley_hamilton_steps(resolvent, own, powers)
            products = [times(powers if k == writer.index else written_power(writer, rows), self.problem.x0)]
        else:
            yield from residue_steps(resolvent, writer, k)
        if not self.problem.starts_at_rest:
            yield self._free_step(*products, self.free)
        if self.working.has_known_input:
            yield self._summed_step()

    def _by_jordan_form(self) -> Iterator[Step]:
        problem, writer = self.problem, self.writer
        decomposition = Decomposition(self.working.resolvent, writer, "rounded")
        is_by_weights = writer.notation.rounded_forms and not decomposition.is_split
        if not decomposition.is_identity:
            yield from decomposition_steps(decomposition)
        yield jordan_power_step(decomposition, self._exponent)
        is_deferred = self._is_long and not is_by_weights
        if not problem.starts_at_rest:
            yield self._modal_free_step(decomposition, is_deferred)
        if not self.working.has_known_input:
            return
        if problem.kind == "impulse response":
            yield self._impulse_step(decomposition)
        elif is_by_weights:
            yield self._summed_step()
        else:
            yield from self._modal_forced_steps(decomposition, is_deferred)

    def _free_step(self, *sides: Math) -> Step:
        return step(
            "The free response", say("The initial state alone gives"), equals(self.free_label, *sides)
        )

    def _modal_free_step(self, decomposition: Decomposition, is_deferred: bool) -> Step:
        time, T = self.writer.index, transformation_letter(self.writer.names)
        total = [] if is_deferred else [self.free]
        if decomposition.is_identity:
            return self._free_step(times(decomposition.power_of_J(time), self.problem.x0), *total)
        start, modal = (
            times(power(T, -1), Sample("x", self.problem.k0)),
            self._modal(decomposition, self.problem.x0),
        )
        in_letters = times(T, Power(J, time), start)
        if decomposition.is_short:
            product = matrix_product(decomposition.T, decomposition.power_of_J(time), modal)
            return self._free_step(in_letters, product, *total)
        return step(
            "The free response",
            say("In the basis of the columns of {}, the initial state is", T),
            equals(start, modal),
            say("Without the input, it gives"),
            equals(self.free_label, in_letters, *total),
        )

    def _modal(self, decomposition: Decomposition, matrix: sp.ImmutableMatrix) -> Math:
        """T⁻¹ times a constant matrix."""
        rows = decomposition.inverse_times(self.writer.field.matrix(matrix).to_list())
        return product_matrix(rows, self.writer.notation)

    def _through_modes(self, decomposition: Decomposition, middle: Math, gain: sp.ImmutableMatrix) -> Math:
        """T·middle·T⁻¹·gain. T is left out if it is the identity, and stays a letter if it is long."""
        T = decomposition.T if decomposition.is_short else transformation_letter(self.writer.names)
        return matrix_product(
            *[T] * (not decomposition.is_identity), middle, self._modal(decomposition, gain)
        )

    def _impulse_step(self, decomposition: Decomposition) -> Step:
        k = self.problem.index
        product = self._through_modes(decomposition, decomposition.power_of_J(k - 1), self.problem.B)
        return step(
            "The forced response",
            say(
                "The impulse keeps only the term {} of the sum. So for {},",
                equals(self.j, 0),
                relation(k, "≥", 1),
            ),
            equals(Sample("x", k), times(Power(A, k - 1), B), product),
            say("and with {},", equals(Sample("x", 0), 0)),
            equals(Sample("x", k), self.forced),
        )

    def _modal_forced_steps(self, decomposition: Decomposition, is_deferred: bool) -> Iterator[Step]:
        problem, writer, j = self.problem, self.writer, self.j
        T, gains = transformation_letter(writer.names), self.working.gains_by_signal()
        names = [Sample(letter.name, problem.index) for letter in writer.names.numbered(len(gains), "S", "G")]
        sums = modal_sums(problem, decomposition, list(gains))
        content: list[Block] = []
        if not decomposition.is_identity:
            reason = "The matrices {} and {} do not depend on {}, so only the powers of {} are left to sum."
            inner = convolution_sum(problem, writer, J, power(T, -1), B, Sample("u", j))
            content += [say(reason, T, power(T, -1), j, J), equals(self.forced_label, times(T, inner))]
        content.append(routine(*rules(sums[0].writer, [m for each in sums for m in each.summed_modes], j)))
        for each, name in zip(sums, names, strict=True):
            content += each.lines(name)
        yield step("The sums", *content)
        is_modal = len(names) == 1 == problem.B.cols and not decomposition.is_identity
        sides = [times(T, names[0], power(T, -1), B)] if is_modal else []
        pairs = zip(names, gains.values(), strict=True)
        sides.append(plus(*(self._through_modes(decomposition, name, gain) for name, gain in pairs)))
        yield step(
            "The forced response",
            say("Putting this back into the sum" + (" gives" if is_deferred else " and multiplying out,")),
            equals(self.forced_label, *sides, *([] if is_deferred else [self.forced])),
        )

    def _summed_step(self) -> Step:
        """The forced response from the weights A^k·B, without a sum for each mode."""
        problem, working, k = self.problem, self.working, self._exponent
        if (level := working.equilibrium()) is not None:
            return self._settling_step(level)
        weights = sequence_matrix(self.writer.in_terms_of(k), working.weights)
        way: list[Block] = [
            say("For each eigenvalue the sum is a geometric one, or a derivative of one. Together they give")
        ]
        if problem.kind == "impulse response":
            way = [
                say(
                    "The impulse keeps only the term {}, which delays the weights by one step:",
                    equals(self.j, 0),
                )
            ]
        elif sums := sums_of_modes(problem, working, self.writer):
            way = [routine(*sums), say("Summed mode by mode, the forced response is")]
        return step(
            "The forced response",
            routine(say("The weights in the sum are"), equals(times(Power(A, k), B), weights)),
            *way,
            equals(self.forced_label, self.forced),
        )

    def _settling_step(self, level: DomainMatrix) -> Step:
        """For a constant input, which has the equilibrium `level`."""
        writer, rest = self.writer, self.writer.names.unused("x_e", "x_s", "x_c")
        powers, values = Power(A, writer.index), scalar_or_matrix(writer.field.matrix_expr(level))
        return step(
            "The forced response",
            say("The input is constant, and 1 is not an eigenvalue, so the state has the equilibrium"),
            equals(rest, times(Power(plus(I, minus(A)), -1), B, Sample("u", self.problem.k0)), values),
            say("The sum is a geometric one in {}, and comes to {}.", A, times(plus(I, minus(powers)), rest)),
            routine(
                say("The powers of {} give", A),
                equals(
                    times(powers, rest), sequence_matrix(writer, self.working.resolvent.powers_times(level))
                ),
            ),
            say("Therefore"),
            equals(self.forced_label, plus(rest, minus(times(powers, rest))), self.forced),
        )

    def _unspecified_step(self) -> Step:
        m = self.writer.names.unused("m", "p")
        return step(
            "The forced response",
            say("With no closed form for the input, the sum has to stay. Its weights are"),
            equals(times(Power(A, m), B), sequence_matrix(self.writer.in_terms_of(m), self.working.weights)),
            say("with {}.", equals(m, self.problem.index - 1 - self.j)),
        )

    def _state_step(self) -> Step:
        is_short = self._terms <= _MOST_REPEATED and not self.working.unspecified and not self._is_long
        parts = [plus(self.free, self.forced)] if is_short else []
        return step(
            "The state",
            say("The state is the sum of the free and the forced response, collected by mode."),
            equals(Sample("x", self.problem.index), *parts, self.formulas[0]),
        )

    def _output_step(self) -> Step:
        problem = self.problem
        x, u = Sample("x", problem.index), Sample("u", problem.index)
        driven = u if problem.is_driven and problem.has_feedthrough else 0
        gains = (scalar_or_matrix(each) for each in (problem.matrices.output, problem.D))
        in_numbers = plus(*map(times, gains, (x, driven)))
        return step(
            "The output",
            say("The output equation gives"),
            equals(problem.label, plus(times(C, x), times(D, driven)), in_numbers, self.formulas[-1]),
        )
