"""The constants of the homogeneous solution, and the step that fits them to the given values."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.nodes import Math, Power, Relation, Sample, call, equals, listing, plus, times
from dtsym.notation.writer import Basis
from dtsym.result.open_terms import FreeMode, FreeSolution
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.equations.operator_system import Condition
from dtsym.topics.equations.substitution_check import basis_value
from dtsym.topics.equations.working import CoefficientWorking


def constant_letters(working: CoefficientWorking) -> list[list[sp.Symbol]]:
    """For each unknown, the letters in front of the basis functions."""
    size, count = len(working.basis_functions), len(working.problem.unknowns)
    is_classical = not working.free_terms or (working.is_scalar and not working.problem.conditions)
    letters = working.writer.names.numbered(size * count, *(("C", "c", "A") if is_classical else ("K", "D")))
    return [letters[at * size : (at + 1) * size] for at in range(count)]


def _function(working: CoefficientWorking, each: Basis | int) -> Math:
    return (
        working.writer.function(each)
        if isinstance(each, Basis)
        else Sample("delta", working.writer.index - each)
    )


def homogeneous_formula(working: CoefficientWorking, constants: list[sp.Symbol]) -> Math:
    return plus(
        *(
            times(c, _function(working, each))
            for c, each in zip(constants, working.basis_functions, strict=True)
        )
    )


def _value(working: CoefficientWorking, each: Basis | int, time: sp.Expr) -> Product:
    if not isinstance(each, Basis):
        return Product.of(sp.KroneckerDelta(time, each))
    return Product.of(basis_value(working.writer, each, time))


def constants_step(working: CoefficientWorking, constants: list[list[sp.Symbol]]) -> Step:
    opening = list(_sum_of_parts(working, constants[0])) if working.is_scalar else []
    if working.is_scalar or working.free_terms:
        content = list(_given_values(working, constants))
    else:
        content = list(_first_values(working, constants))
    if working.free_terms:
        count = len(working.free_terms)
        content.append(say(f"That leaves {'one constant' if count == 1 else f'{count} constants'} free:"))
        content.append(listing(*_in_free_constants(working, constants)))
    else:
        pairs = zip(constants, working.fit.homogeneous, strict=True)
        solved = [line for own, part in pairs for line in _solved(working, own, part)]
        last = content[-1]
        if not (isinstance(last, Relation) and solved == [equals(*last.sides[-2:])]):
            fitting: list[Block] = [say("The constants that fit are"), listing(*solved)]
            if len(solved) == 1:
                fitting = [say("The constant that fits is {}.", *solved)]
            content = [routine(*content), *fitting]
    if (
        (working.writer.phase or working.writer.notation.rounded_forms)
        and not working.free_terms
        and any(isinstance(b, Basis) and b.shape.wave for b in working.basis_functions)
    ):
        content += _phase_rule(working)
    return step("The constant" + "s" * (sum(map(len, constants)) > 1), *opening, *content)


def _phase_rule(working: CoefficientWorking) -> list[Block]:
    a, b, x, phi = (
        working.writer.names.unused(*each) for each in ("ac", "bd", ("x", "alpha"), ("phi", "psi"))
    )
    size = call("sqrt", plus(Power(a, 2), Power(b, 2)))
    rule = equals(
        plus(times(a, call("cos", x)), times(b, call("sin", x))), times(size, call("cos", plus(x, phi)))
    )
    return [
        say("A cosine and a sine of one angle make a single cosine:"),
        listing(rule, equals(phi, call("atan2", -b, a))),
    ]


def _sum_of_parts(working: CoefficientWorking, constants: list[sp.Symbol]) -> Iterator[Block]:
    particular, start = working.general.particular[0], working.system.start
    if not particular.is_zero(start):
        whole = plus(
            homogeneous_formula(working, constants), working.writer.as_it_stands(particular.seen_from(start))
        )
        yield say("The general solution is the sum of the two parts.")
        yield equals(working.problem.label(), whole)


def _given_values(working: CoefficientWorking, constants: list[list[sp.Symbol]]) -> Iterator[Block]:
    conditions = working.system.conditions
    if conditions:
        yield say("The constants must give" if len(constants[0]) > 1 else "The constant must give")
    for condition in conditions:
        (weight, which, time), *others = condition.terms or [(None, 0, 0)]
        is_plain = weight == working.system.field.one and not others
        term = Sample(working.problem.unknowns[which], time + working.layout.origin)
        yield equals(*([term] if is_plain else []), *_sides(working, constants, condition))
    if not working.is_scalar:
        yield say("The original equations tie the constants of the unknowns together.")


def _first_values(working: CoefficientWorking, constants: list[list[sp.Symbol]]) -> Iterator[Block]:
    order, layout, one = working.general.poles.degree, working.layout, working.system.field.one
    needed = "its first value" if order == 1 else f"its first {order} values"
    yield say(f"Each unknown needs {needed}. Those not given follow from the original equations.")
    for which, name in enumerate(working.problem.unknowns):
        for time in range(working.system.start, working.system.start + order):
            condition = Condition([(one, which, sp.Integer(time))], working.entries[which].at(time))
            yield equals(Sample(name, time + layout.origin), *_sides(working, constants, condition))


def _sides(working: CoefficientWorking, constants: list[list[sp.Symbol]], condition: Condition) -> list[Math]:
    """A condition with the general solution put in on its left."""
    writer, field = working.writer, working.writer.field
    terms, known = [], field.zero
    for weight, which, time in condition.terms:
        pairs = zip(constants[which], working.basis_functions, strict=True)
        terms += [Term(field.product(weight) * _value(working, each, time), 1, c) for c, each in pairs]
        known += weight * working.value_at(working.general.particular[which], time)
    left = plus(added(terms, writer.notation, positive_first=False), writer.constant(known))
    return [left, writer.constant(condition.value)]


def _solved(working: CoefficientWorking, constants: list[sp.Symbol], homogeneous: Sequence) -> Iterator[Math]:
    for constant, share in zip(constants, working.shares(homogeneous), strict=True):
        yield equals(constant, written(share, working.writer.notation))


def _in_free_constants(working: CoefficientWorking, constants: list[list[sp.Symbol]]) -> Iterator[Math]:
    notation, functions = working.writer.notation, working.basis_functions
    free = [term for term in working.free_terms if isinstance(term, FreeMode | FreeSolution)]
    for which, own in enumerate(constants):
        parts = [
            working.shares(term.entries[which])
            if isinstance(term, FreeSolution)
            else [Product(sp.Integer(each is term.basis)) for each in functions]
            for term in free
        ]
        for constant, fixed, *shares in zip(
            own, working.shares(working.fit.homogeneous[which]), *parts, strict=True
        ):
            terms = (Term(share, 1, term.constant) for share, term in zip(shares, free, strict=True))
            yield equals(
                constant, plus(added(terms, notation, positive_first=False), written(fixed, notation))
            )
