"""The convolution sum of a forced response, taken entry by entry in the Jordan basis."""

from collections.abc import Iterator, Mapping

import sympy as sp

from dtsym.algebra.assembly import power_of, product_of, replaced, step
from dtsym.algebra.field import Field
from dtsym.algebra.products import carried_over
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import convolved
from dtsym.notation.names import A, J
from dtsym.notation.nodes import BigOperator, Math, Power, Sample, equals, is_number, listing, times
from dtsym.notation.root_forms import Named
from dtsym.notation.values import at_index, value_of
from dtsym.notation.writer import Basis, Writer
from dtsym.result.geometric_rules import convolution_rule, derivative, geometric
from dtsym.steps import Block, routine, say
from dtsym.topics.powers.decomposition import Decomposition, JordanBlock
from dtsym.topics.responses.problem import ResponseProblem
from dtsym.topics.responses.working import Trajectory

_MOST_SUMS = 4
_MOST_TERMS_IN_A_MATRIX = 7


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
    """Each mode of A^k·B summed against the input, where there is one input and a few real or named modes."""
    k, j = problem.index, sum_counter(writer)
    degrees: dict[Roots, int] = {}
    for mode in (mode for row in working.weights for entry in row for mode in entry.modes):
        degrees[mode.roots] = max(degrees.get(mode.roots, 0), mode.amplitude.degree + 1)
    shapes = {roots: writer.form(roots).shapes for roots in writer.ordered(degrees)}
    is_simple = all(len(each) == 1 for each in shapes.values()) and sum(degrees.values()) <= _MOST_SUMS
    if len(problem.u) > 1 or not degrees or not is_simple:
        return []
    field, driving, sums, kernels = writer.field, working.inputs[0][0], list[Math](), list[Mode]()
    if letters := [shape.root for (shape,) in shapes.values() if shape.family]:
        field = field.extended(*letters)  # A named root counts as a parameter.
        driving, writer = carried_over(driving, field), writer.in_terms_of(writer.index, field)
    for roots, (shape,) in shapes.items():
        ratio = field(shape.root if shape.family else working.field.expr(roots.root))
        for degree in range(degrees[roots]):
            kernel = Sequence.geometric(field, ratio, field.one, *[field.zero] * degree).switched_on(0)
            mode_at = writer.function(Basis(roots, shape, degree), k - 1 - j)
            total = BigOperator("sum", times(mode_at, replaced(problem.u[0], {k: j})), j, problem.k0, k - 1)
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
    sources = [Signal(replaced(signal, {k: k + problem.k0}), k) for signal in signals]
    field = Field(list(kernels.values()), sources)
    sequences = {entry: kernel.sequence(field).switched_on(0) for entry, kernel in kernels.items()}
    own = writer.in_terms_of(writer.index, field)
    return [
        ModalSums(problem, decomposition, own, sequences, signal, source.sequence(field).switched_on(0))
        for signal, source in zip(signals, sources, strict=True)
    ]


def _entries(decomposition: Decomposition, k: sp.Symbol) -> Iterator[tuple[Math, sp.Expr]]:
    """Those of J^k as they are written, each with its exact value. One named root stands for all."""
    writer = decomposition.writer
    for block in (block for block in decomposition.blocks if not _is_like_the_first(writer, block)):
        for distance in range(block.length):
            cell = decomposition.power_cell(block, distance, k)
            if block.roots.degree == 1 and not block.roots.is_zero:
                root = writer.field.expr(block.roots.root)
                falling = ((k - n) / (n + 1) for n in range(distance))
                yield cell[0], product_of([*falling, power_of(root, k - distance)])
            else:
                parts = (part for part in cell if not is_number(part, 0))
                yield from ((part, value_of(part).xreplace(writer.names.angles)) for part in parts)


def _is_like_the_first(writer: Writer, block: JordanBlock) -> bool:
    form = writer.form(block.roots)
    return block.which > 0 and isinstance(form, Named) and not block.real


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
        totals = {entry: _summed(kernel, driving) for entry, kernel in kernels.items()}
        self.totals = {entry: writer.sequence(total) for entry, total in totals.items()}
        terms = sum(mode.order for total in totals.values() for mode in total.modes)
        is_wide = problem.A.rows > 2 and not (decomposition.is_split and problem.A.rows == 3)
        has_waves = any(block.real for block in decomposition.blocks)
        self.is_long = is_wide or has_waves or (problem.A.rows > 1 and terms > _MOST_TERMS_IN_A_MATRIX)
        self.is_constant = not signal.has(k) or (signal == step(k) and problem.k0 == 0)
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
            value = replaced(self.signal, {k: j})
            opening = [say("The input is {}.", equals(Sample("u", j), value))]
            bodies = [times(at_index(entry, k, k - 1 - j), value) for entry in self.entries]
            working = [[] for _ in bodies]
            limits = problem.k0, k - 1
            whole = convolution_sum(problem, writer, matrix, value)
        blocks, power_cell = self.decomposition.blocks, self.decomposition.power_cell
        alike = [block for block in blocks if _is_like_the_first(writer, block)]
        shown, is_named = self.totals, self.is_long or bool(alike)
        if is_named:  # The matrix would be too wide for the sums themselves.
            cells = (
                power_cell(block, d, k)[: 1 + block.real] for block in blocks for d in range(block.length)
            )
            every = dict.fromkeys(entry for cell in cells for entry in cell)
            letters = writer.names.numbered(len(every), "s", "sigma")
            shown = {entry: Sample(letter.name, k) for entry, letter in zip(every, letters, strict=True)}
        sums = [
            equals(
                *[shown[entry]] * is_named, BigOperator("sum", body, j, *limits), *rule, self.totals[entry]
            )
            for entry, body, rule in zip(self.entries, bodies, working, strict=True)
        ]
        yield from opening
        yield routine(*(() if self.is_constant else convolution_rule(self.writer, self.modes, j)))
        by_entry = (say("Entry by entry,"), *sums)
        yield from by_entry if is_named else [routine(*by_entry)]
        for roots in dict.fromkeys(block.roots for block in alike):
            own = (power_cell(b, d, k)[0] for b in alike if b.roots is roots for d in range(b.length))
            first, *others = writer.form(roots).values
            names = listing(*dict.fromkeys(shown[entry] for entry in own))
            yield say("With {} in place of {}, the same working gives {}.", listing(*others), first, names)

        def cell(block: JordanBlock, distance: int) -> tuple[Math, Math]:
            a, b = power_cell(block, distance, k)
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
                    if decomposition.power_cell(block, distance, self.problem.index)[0] == entry:
                        return [rule]
        return []
