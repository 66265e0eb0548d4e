"""The steps to e^(At): through the Jordan form, and through (sI - A)⁻¹."""

from collections.abc import Iterator
from math import factorial

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.algebra.resolvent import Resolvent
from dtsym.models.state_equations import pencil_entries
from dtsym.notation.coefficients import Term, written
from dtsym.notation.matrices import matrix_product
from dtsym.notation.names import A, I, transformation_letter
from dtsym.notation.nodes import Math, Power, Transform, call, equals, grid, minus, over, plus, power, times
from dtsym.notation.root_forms import Circle, Numerical
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.continuous.exponential.problem import exponential_of
from dtsym.topics.continuous.laplace_fractions import partial_fractions, transform_pairs
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import s, t
from dtsym.topics.continuous.working import exponential_rows
from dtsym.topics.powers.decomposition import Decomposition, JordanBlock
from dtsym.topics.powers.jordan_steps import decomposition_steps

PENCIL = plus(times(s, I), minus(A))
RESOLVENT = power(PENCIL, -1)


def jordan_steps(resolvent: Resolvent, writer: TimeWriter) -> Iterator[Step]:
    decomposition = Decomposition(resolvent, writer, "quadratic")
    exponential = decomposition.function_of_J(lambda block, distance: _cell(writer, block, distance))
    if decomposition.is_identity:
        rules = routine(*_block_rules(decomposition))
        yield step("The matrix exponential", rules, equals(exponential_of("A", t), exponential))
        return
    yield from decomposition_steps(decomposition, polar=False)
    rules = routine(*_block_rules(decomposition))
    yield step("The exponential of the Jordan form", rules, equals(exponential_of("J", t), exponential))
    T = transformation_letter(writer.names)
    product = matrix_product(decomposition.T, exponential, decomposition.T_inverse)
    result = writer.matrix(exponential_rows(resolvent))
    yield step(
        "The matrix exponential",
        say(
            "In each term of the exponential series the inner pairs {} cancel, which leaves",
            times(power(T, -1), T),
        ),
        equals(exponential_of("A", t), times(T, exponential_of("J", t), power(T, -1)), product, result),
    )


def _cell(writer: TimeWriter, block: JordanBlock, distance: int) -> tuple[Math, Math]:
    """t^d e^(λt)/d!, which stands d places above the diagonal, as real and imaginary parts."""
    form = writer.form(block.roots)

    def scaled(*basis: Math) -> Math:
        weight = Product(sp.Rational(1, factorial(distance)))
        return written(Term(weight, power(t, distance), times(*basis)), writer.notation)

    if block.real:
        shapes = [
            shape
            for shape in form.shapes
            if block.roots.degree == 2 or shape.root == form.values[block.which]
        ]
        cosine, sine = (scaled(writer.envelope(shape, t), writer.wave(shape, t)) for shape in shapes)
        return cosine, sine
    if isinstance(form, Circle | Numerical):
        return scaled(Power(sp.E, times(form.values[block.which], t))), 0
    return scaled(writer.envelope(form.separate_shapes[block.which], t)), 0


def _block_rules(decomposition: Decomposition) -> Iterator[Block]:
    blocks, names = decomposition.blocks, decomposition.writer.names
    letter, longest = names.unused("lambda", "mu"), max(block.length for block in blocks)
    mode = Power(sp.E, times(letter, t))
    if decomposition.is_identity and (longest > 1 or any(block.real for block in blocks)):
        yield say("The matrix is already in Jordan form.")
    if longest > 1:
        above = [times(t, mode), times(over(power(t, 2), 2), mode)][: longest - 1]
        lines = {
            2: " and {} on the line above",
            3: ", {} on the line above, {} on the next",
        }.get(longest, ", {} on the line above, {} on the next, and so on")
        opening = "Each block is treated by itself. A block for {} has {} on its diagonal"
        yield say(f"{opening}{lines}.", letter, mode, *above)
    elif not all(block.real for block in blocks):
        yield say("Each eigenvalue {} on the diagonal gives {}.", letter, mode)
    if any(block.real for block in blocks):
        a, b = names.unused("alpha", "sigma"), names.unused("beta", "omega")
        yield say(
            "The real cell for {} gives {} times a rotation through the angle {}.",
            plus(a, times(sp.I, b)),
            Power(sp.E, times(a, t)),
            times(b, t),
        )


def resolvent_formula(resolvent: Resolvent, writer: TimeWriter) -> Math:
    determinant = writer.factors(resolvent.poles.factors, s)
    adjugate = grid([writer.polynomial(entry, s) for entry in row] for row in resolvent.adjugate)
    return times(over(1, determinant), adjugate if resolvent.size > 1 else 1)


def resolvent_step(resolvent: Resolvent, writer: TimeWriter) -> Step:
    pencil, factors = pencil_entries(writer.field.matrix_expr(resolvent.matrix), s), resolvent.poles.factors
    expanded, determinant = writer.polynomial(resolvent.determinant, s), call("det", PENCIL)
    factored = writer.factors(factors, s) if sum(factors.values()) > 1 else expanded
    written_out = [call("det", pencil)] if 1 < resolvent.size <= 5 else []
    return step(
        "The resolvent",
        say("The inverse of {} is its adjugate divided by its determinant.", PENCIL),
        equals(determinant, *written_out, expanded, factored),
        equals(RESOLVENT, over(call("adj", PENCIL), determinant), resolvent_formula(resolvent, writer)),
    )


def laplace_steps(resolvent: Resolvent, writer: TimeWriter) -> Iterator[Step]:
    exponential, x = exponential_of("A", t), sp.Symbol("x")
    rows, factors = exponential_rows(resolvent), resolvent.poles.factors
    yield step(
        "The Laplace transform",
        say(
            "Transforming {} gives {}. Since {}, it follows that",
            equals(sp.Symbol("xdot"), times(A, x)),
            equals(call("X", s), times(RESOLVENT, call("x", 0))),
            equals(call("x", t), times(exponential, call("x", 0))),
        ),
        equals(exponential, Transform("L", RESOLVENT, inverse=True)),
    )
    yield resolvent_step(resolvent, writer)
    yield step(
        "Partial fractions",
        roots_sentence(writer, factors, "pole"),
        *root_remarks(writer, factors, polar=False),
        say("Expanding every entry and collecting equal denominators gives"),
        equals(RESOLVENT, partial_fractions(writer, rows)),
    )
    yield step(
        "The inverse transform",
        routine(*transform_pairs(writer, rows)),
        say("Inverting term by term gives"),
        equals(exponential, writer.matrix(rows)),
    )
