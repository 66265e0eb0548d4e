"""The convolution sum of a forced response, taken entry by entry in the Jordan basis."""

from collections.abc import Iterator, Mapping

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import convolved
from dtsym.notation.names import A, J
from dtsym.notation.nodes import (
    BigOperator,
    Math,
    Power,
    Sample,
    equals,
    is_number,
    times,
)
from dtsym.notation.values import at_index, value_of
from dtsym.notation.writer import Writer
from dtsym.result.geometric_rules import convolution_rule, derivative, geometric
from dtsym.steps import Block, routine, say
from dtsym.topics.powers.decomposition import Decomposition, JordanBlock
from dtsym.topics.powers.steps import jordan_power_cell
from dtsym.topics.responses.problem import ResponseProblem
from dtsym.topics.responses.working import Trajectory

_MOST_SUMS = 4


def sum_counter(writer: Writer) -> sp.Symbol:
    return writer.names.unused("j", "l", "p")


def convolution_sum(problem: ResponseProblem, writer: Writer, matrix: Math, *after: Math) -> Math:
    j = sum_counter(writer)
    return BigOperator(
        "sum", times(Power(matrix, problem.index - 1 - j), *after), j, problem.k0, problem.index - 1
    )


def _summed(kernel: Sequence, driving: Sequence) -> Sequence:
    """Σ kernel(k - 1 - j)·driving(j). Where the input switches the sum is empty, so it switches there too."""
    total = convolved(kernel, driving).shifted(-1)
    if not any(driving.breaks):
        return total
    modes = (mode.with_onset(mode.origin - 1) if mode.origin > 1 else mode for mode in total.modes)
    earlier = Sequence(total.field, modes, total.impulses.items())
    return earlier if (earlier - total).is_zero(0) else total


def _for_rule(kernels: list[Mode], driving: Sequence) -> list[Mode]:
    """The modes that the geometric rule must cover; none, if only polynomials are summed."""
    modes = [*kernels, *driving.modes] if kernels and driving.modes else []
    return [] if all(mode.roots.is_one for mode in modes) else modes


def sums_of_modes(problem: ResponseProblem, working: Trajectory, writer: Writer) -> list[Block]:
    """Each mode of A^k·B summed against the input, where there is one input and a few real modes."""
    k, j, field = problem.index, sum_counter(writer), writer.field
    degrees: dict[Roots, int] = {}
    for mode in (mode for row in working.powers_times(problem.B) for entry in row for mode in entry.modes):
        degrees[mode.roots] = max(degrees.get(mode.roots, 0), mode.amplitude.degree + 1)
    is_simple = all(roots.degree == 1 for roots in degrees) and sum(degrees.values()) <= _MOST_SUMS
    if len(problem.u) > 1 or not degrees or not is_simple:
        return []
    driving, sums, kernels = working.inputs[0][0], list[Math](), list[Mode]()
    for roots in writer.ordered(degrees):
        for degree in range(degrees[roots]):
            kernel = Sequence.geometric(field, roots.root, field.one, *[field.zero] * degree).switched_on(0)
            mode_at = writer.function(writer.basis(roots, [degree])[0], k - 1 - j)
            total = BigOperator("sum", times(mode_at, problem.u[0].xreplace({k: j})), j, problem.k0, k - 1)
            sums.append(equals(total, writer.sequence(_summed(kernel, driving))))
            kernels += kernel.modes
    rule = convolution_rule(writer, _for_rule(kernels, driving), j)
    return [*rule, say("The modes of the weights give the sums"), *sums]


def modal_sums(
    problem: ResponseProblem, decomposition: Decomposition, signals: list[sp.Expr]
) -> list["ModalSums"]:
    """One for each input, all in one field."""
    k, writer = problem.index, decomposition.writer
    kernels = {entry: Signal(value, k) for entry, value in _entries(decomposition, k)}
    sources = [Signal(signal.xreplace({k: k + problem.k0}), k) for signal in signals]
    field = Field(list(kernels.values()), sources)
    sequences = {entry: kernel.sequence(field).switched_on(0) for entry, kernel in kernels.items()}
    own = writer.in_terms_of(writer.index, field)
    return [
        ModalSums(problem, decomposition, own, sequences, signal, source.sequence(field).switched_on(0))
        for signal, source in zip(signals, sources, strict=True)
    ]


def _entries(decomposition: Decomposition, k: sp.Symbol) -> Iterator[tuple[Math, sp.Expr]]:
    """Those of J^k as they are written, each with its exact value."""
    writer = decomposition.writer
    for block in decomposition.blocks:
        for distance in range(block.length):
            cell = jordan_power_cell(decomposition, block, distance, k)
            if block.roots.degree == 1 and not block.roots.is_zero:
                root = writer.field.expr(block.roots.root)
                yield cell[0], sp.expand_func(sp.binomial(k, distance)) * root ** (k - distance)
            else:
                parts = (part for part in cell if not is_number(part, 0))
                yield from ((part, value_of(part).xreplace(writer.names.angles)) for part in parts)


class ModalSums:
    """Σ J^(k-1-j)·u(j), entry by entry. A named root counts as a parameter here."""

    def __init__(
        self,
        problem: ResponseProblem,
        decomposition: Decomposition,
        writer: Writer,
        kernels: Mapping[Math, Sequence],
        signal: sp.Expr,
        driving: Sequence,
    ) -> None:
        self.problem, self.decomposition, self.writer, self.signal = problem, decomposition, writer, signal
        k, self.entries = problem.index, list(kernels)
        self.totals = {entry: writer.sequence(_summed(kernel, driving)) for entry, kernel in kernels.items()}
        self.is_constant = not signal.has(k) or (signal == sp.Heaviside(k, 1) and problem.k0 == 0)
        own = [mode for kernel in kernels.values() for mode in kernel.modes]
        self.summed_modes = own if self.is_constant else []
        self.modes = _for_rule(own, driving)

    def lines(self, name: Math) -> Iterator[Block]:
        problem, writer = self.problem, self.decomposition.writer
        k, j, matrix = problem.index, sum_counter(writer), A if self.decomposition.is_identity else J
        if self.is_constant:
            scale = 1 if self.signal.has(k) else self.signal
            opening = [say("The input is constant, so the order of the terms can be reversed.")]
            bodies = [times(scale, at_index(entry, k, j)) for entry in self.entries]
            working = [[times(scale, rule) for rule in self._by_rule(entry)] for entry in self.entries]
            limits = sp.S.Zero, writer.index - 1
            whole: Math = BigOperator("sum", times(scale, Power(matrix, j)), j, *limits)
        else:
            value = self.signal.xreplace({k: j})
            opening = [say("The input is {}.", equals(Sample("u", j), value))]
            bodies = [times(at_index(entry, k, k - 1 - j), value) for entry in self.entries]
            working = [[] for _ in bodies]
            limits = problem.k0, k - 1
            whole = convolution_sum(problem, writer, matrix, value)
        # The sums of waves are long, and each stands twice in the matrix, so they are given names.
        is_named = any(block.real for block in self.decomposition.blocks)
        letters = writer.names.numbered(len(self.entries), "s", "sigma")
        names = {entry: Sample(letter.name, k) for entry, letter in zip(self.entries, letters, strict=True)}
        sums = []
        for entry, body, rule in zip(self.entries, bodies, working, strict=True):
            named = [names[entry]] if is_named else []
            sums.append(equals(*named, BigOperator("sum", body, j, *limits), *rule, self.totals[entry]))
        yield from opening
        yield routine(*(() if self.is_constant else convolution_rule(self.writer, self.modes, j)))
        by_entry = (say("Entry by entry,"), *sums)
        yield from by_entry if is_named else [routine(*by_entry)]
        shown: Mapping[Math, Math] = names if is_named else self.totals

        def cell(block: JordanBlock, distance: int) -> tuple[Math, Math]:
            a, b = jordan_power_cell(self.decomposition, block, distance, k)
            return shown[a], shown.get(b, 0)

        yield say("The sums of the entries make up the matrix")
        yield equals(name, whole, self.decomposition.function_of_J(cell))

    def _by_rule(self, entry: Math) -> list[Math]:
        """The first or second rule with an eigenvalue put in, if that is what sums this entry."""
        decomposition, writer = self.decomposition, self.decomposition.writer
        for block in decomposition.blocks:
            if block.roots.degree == 1 and not block.roots.is_zero and not block.roots.is_one:
                ratio = writer.constant(block.roots.root)
                for distance, rule in enumerate(
                    (geometric(ratio, 0, writer.index), derivative(ratio, writer.index))
                ):
                    if jordan_power_cell(decomposition, block, distance, self.problem.index)[0] == entry:
                        return [rule]
        return []
