"""What the methods of solution share, and the whole solution by undetermined coefficients."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Element
from dtsym.algebra.elimination import resultant
from dtsym.algebra.field import Field
from dtsym.algebra.product import Product
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import UnsupportedError
from dtsym.notation.writer import Basis, Writer
from dtsym.result.open_terms import Convolution, FreeMode, FreeSolution, OpenTerm
from dtsym.topics.equations.general_solution import Fit, General
from dtsym.topics.equations.operator_system import Layout, OperatorSystem
from dtsym.topics.equations.problem import EquationProblem

_LONGEST_SETTLING = 3  # A forcing that switches later is answered from rest, and not by iteration.


class SolutionWorking:
    """What the two methods share. Sequences are in the time of `layout`, which is the index less its origin.

    `writer` is here because the order of the roots, and their letters, decide which constant is which.
    """

    entries: list[Sequence]  # the solution without its open terms, for each unknown
    free_terms: list[OpenTerm]
    input_terms: list[OpenTerm]
    forced_roots: set[Roots]  # those that only the forcing brings

    def __init__(self, system: OperatorSystem) -> None:
        self.layout, self.problem = system.layout, system.layout.problem
        self.index, self.is_scalar = self.problem.index, len(self.problem.unknowns) == 1
        self._work_with(system)

    def _work_with(self, system: OperatorSystem) -> None:
        self.system, origin = system, self.layout.origin
        self.writer = self.problem.writer(system.field, self.index - origin if origin else self.index)

    def divisors(self) -> list[Element]:
        """What the method divided by."""
        raise NotImplementedError

    @cached_property
    def general(self) -> General:
        return General(self.system, self.writer)

    @cached_property
    def fit(self) -> Fit:
        return self.general.fit(self.value_at)

    def zero_input(self) -> list[Sequence]:
        poles, start = self.general.poles, self.system.start
        if self.is_scalar and not self.free_terms and len(self.system.conditions) > poles.degree:
            return [poles.fitted([self.entries[0].at(start + n) for n in range(poles.degree)], start)]
        return self.general.fit(self.value_at, forced=False).homogeneous

    def value_at(self, sequence: Sequence, time: sp.Expr) -> Element:
        return sequence.at(int(time)) if time.is_Integer else sequence.field(self._formula_at(sequence, time))

    def _formula_at(self, sequence: Sequence, time: sp.Expr) -> sp.Expr:
        if sequence.seen_from(self.system.start + self.general.poles.degree).breaks or any(
            mode.roots.degree > 2 for mode in sequence.modes
        ):
            raise UnsupportedError(f"this equation needs a number in place of the index {time}")
        writer = self.writer.in_terms_of(time)
        return writer.value(writer.as_it_stands(sequence.seen_from(self.system.start)))

    @cached_property
    def basis_functions(self) -> list[Basis | int]:
        """The homogeneous solution's terms as they are written. A number stands for an impulse there."""
        factors, start = self.general.poles.factors, self.system.start
        return [
            each
            for roots in self.writer.ordered(factors)
            for each in (
                range(start, start + factors[roots])
                if roots.is_zero
                else self.writer.basis(roots, range(factors[roots]))
            )
        ]

    def _input_terms(self) -> list[OpenTerm]:
        """The response from rest to the inputs that have no definition."""
        source, general, k = self.system.rows[0].unspecified, self.general, self.index
        if all(row.unspecified == 0 for row in self.system.rows):
            return []
        name = min(t.name for row in self.system.rows for t in row.unspecified.atoms(AppliedUndef))
        if (
            len(self.system.rows) > 1
            or not general.poles.degree
            or (self.system.conditions and general.leading_values(self.system.conditions) is None)
        ):
            raise UnsupportedError(
                f"{name} is neither an unknown nor a defined input; define it, give another equation, "
                "or give a single equation with just its first values"
            )
        j = self.writer.names.unused("j", "m", "l")
        lag = self.system.start - general.first + 1
        kernel = general.impulse_response.shifted(lag)
        # With a single input term, count by that term's own index.
        samples = source.atoms(AppliedUndef)
        shift = next(iter(samples)).args[0] - k if len(samples) == 1 else sp.S.Zero
        shift = int(shift) if shift.is_Integer else 0
        origin = self.layout.origin
        return [
            Convolution(
                (kernel,), source.xreplace({k: j - shift}), j, general.first + shift, lag - shift, origin
            )
        ]


class CoefficientWorking(SolutionWorking):
    """The particular solution, plus the homogeneous one that fits the given values."""

    def __init__(self, system: OperatorSystem, writer: Writer | None = None) -> None:
        super().__init__(system)
        self.writer = writer or self.writer
        self._widen_field()
        particular = self.general.particular
        self.entries = [h + p for h, p in zip(self.fit.homogeneous, particular, strict=True)]
        self.free_terms, self.input_terms = self._free_terms(), self._input_terms()
        forced = {mode.roots for entry in particular for mode in entry.modes}
        self.forced_roots = forced.difference(self.general.poles.factors)

    @classmethod
    def of(cls, problem: EquationProblem) -> "CoefficientWorking":
        layout = Layout(problem)
        return cls(OperatorSystem(layout, Field(layout.constants)))

    @cached_property
    def in_its_notation(self) -> "CoefficientWorking":
        """The same with a positive leading term, and in delays or advances if those were asked for."""
        low, high = min(self.general.operator), max(self.general.operator)
        field, leading = self.system.field, self.general.operator[high]
        is_gathered = self.is_scalar and self.problem.equations[0].right.has(
            sp.Function(self.problem.unknowns[0])
        )
        if (
            is_gathered
            and field.product(leading).expr.could_extract_minus_sign()
            and not (self.problem.inputs or self.input_terms)
        ):
            factor = field.one / leading if field.product(leading).expr.is_Rational else -field.one
            return CoefficientWorking(self.system.scaled(factor), self.writer).in_its_notation
        places = max(high, 0) if self.writer.notation.equations == "delays" else min(low, 0) * (high <= 0)
        return (
            CoefficientWorking(self.system.moved(places), self.writer) if places and self.is_scalar else self
        )

    @cached_property
    def from_first_values(self) -> "CoefficientWorking | None":
        """The same solution as courses find it from past values or from rest: by iteration up to where the
        forcing has settled, and by the trial forms from there on."""
        layout, general = self.layout, self.general
        low, high = min(general.operator), max(general.operator)
        has_past = layout.shown_from > layout.start or self.problem.rest_end is not None
        if not has_past or low == high or self.input_terms or general.forcings[0].is_zero(general.first):
            return None
        if general.leading_values(self.system.conditions) is None:
            return None
        forcing, reach = general.forcings[0], general.first + _LONGEST_SETTLING
        ends = [at + (at in forcing.impulses) for at in forcing.breaks if at <= reach]
        start = max(layout.shown_from, max(ends, default=general.first) + low)
        values = [self.entries[0].at(time) for time in range(start, start + high - low)]
        return CoefficientWorking(self.system.restarted(start, values), self.writer)

    def _widen_field(self) -> None:
        """A value at a symbolic index, p(N), brings constants such as a^N once the roots are known."""
        while times := self.system.symbolic_times:
            field, sequences = self.system.field, [*self.general.basis, *self.general.particular]
            needed = {self._formula_at(sequence, time) for sequence in sequences for time in times}
            if all(constant.is_Rational or constant in field.constants for constant in needed):
                return
            self._work_with(OperatorSystem(self.layout, field.extended(needed)))
            self.general = General(self.system, self.writer)

    def divisors(self) -> list[Element]:
        return [self.general.characteristic.leading, self.fit.divisor, *self._coincidences()]

    def _coincidences(self) -> Iterator[Element]:
        """Each is zero where the functions that the free constants multiply stop being independent."""
        factors = self.general.poles.factors
        if not self.fit.free or not self.problem.parameters():
            return
        for one, other in combinations(factors, 2):
            yield resultant(one.polynomial, other.polynomial)
        for roots, count in factors.items():
            if roots.degree > 1:
                yield resultant(roots.polynomial, roots.polynomial.derivative())
            if not roots.is_zero and (count > 1 or self.system.start):
                yield roots.polynomial[0]

    def _free_terms(self) -> list[OpenTerm]:
        if not self.fit.free:
            return []
        constants, field = self.writer.names.numbered(len(self.fit.free), "C", "c", "A"), self.writer.field
        if self.problem.conditions or len(self.problem.unknowns) > 1:
            # Rescaling a constant would read better, but it would change the released value of `.expr`.
            return [
                FreeSolution(c, _starting_positive(entries, self.system.start))
                for c, entries in zip(constants, self.fit.free, strict=True)
            ]
        return [
            FreeMode(c, each)
            if isinstance(each, Basis)
            else FreeSolution(c, (Sequence(field, (), [(each, field.one)]),))
            for c, each in zip(constants, self.basis_functions, strict=True)
        ]

    def shares(self, homogeneous: Sequence) -> list[Product]:
        """How much of each basis function a homogeneous solution holds."""
        field, modes = homogeneous.field, {mode.roots: mode for mode in homogeneous.modes}
        return [
            coefficient(each, modes.get(each.roots))
            if isinstance(each, Basis)
            else field.product(homogeneous.impulses.get(each, field.zero))
            for each in self.basis_functions
        ]


def coefficient(basis: Basis, mode: Mode | None) -> Product:
    """The share of one basis function in a mode."""
    return Product(sp.S.Zero) if mode is None else basis.shape.coefficient(mode.amplitude[basis.degree])


def _starting_positive(entries: list[Sequence], start: int) -> tuple[Sequence, ...]:
    """A free constant absorbs any sign, so the first term that is not zero may as well be positive."""
    first = next(e.at(time) for e in entries if (time := e.first_nonzero(start)) is not None)
    is_negative = entries[0].field.product(first).number < 0
    return tuple(-entry if is_negative else entry for entry in entries)
