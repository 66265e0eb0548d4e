"""The steps to A = TJT⁻¹: eigenvalues, chains, and the three matrices."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.models.state_equations import pencil_entries, pencil_in
from dtsym.notation.coefficients import written
from dtsym.notation.names import A, I, J, transformation_letter
from dtsym.notation.nodes import (
    Group,
    Math,
    Quotient,
    call,
    column,
    equals,
    grid,
    listing,
    minus,
    plus,
    power,
    times,
)
from dtsym.notation.root_forms import ComplexPair, Named, Numerical
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, root_values, roots_sentence
from dtsym.steps import Block, Step, Table, routine, say, step
from dtsym.topics.powers.decomposition import Decomposition, JordanBlock, fits_a_line
from dtsym.topics.powers.jordan_chains import are_chains_of, shifted_matrix

_LARGEST_MULTIPLIED = 4


def decomposition_steps(decomposition: Decomposition, polar: bool = True) -> Iterator[Step]:
    """Characteristic polynomial, eigenvalues, chains, and T, J and T⁻¹."""
    if decomposition.is_identity:
        yield step(
            "Jordan form",
            say(
                "The matrix is already in Jordan form, so {} and {}.",
                equals(J, A),
                equals(transformation_letter(decomposition.writer.names), I),
            ),
        )
        return
    letter = decomposition.writer.names.unused("lambda", "z", "s")
    lines = eigenvalue_lines(decomposition.resolvent, decomposition.writer, letter, polar)
    yield step("Eigenvalues", *lines, routine(*_multiplicities(decomposition, letter)))
    yield _chain_step(decomposition, letter)
    T = transformation_letter(decomposition.writer.names)
    is_diagonal = all(block.length == 1 for block in decomposition.blocks)
    has_cells = any(block.real for block in decomposition.blocks)
    columns = "eigenvectors" if is_diagonal else "Jordan chains"
    yield step(
        "Diagonal form" if is_diagonal and not has_cells else "Jordan form",
        say(
            f"With the {columns} as the columns of {{}}, we have {{}}.",
            T,
            equals(A, times(T, J, power(T, -1))),
        ),
        _real_cell_remark(decomposition) if has_cells else None,
        listing(
            equals(T, decomposition.T),
            equals(J, decomposition.J),
            equals(power(T, -1), decomposition.T_inverse),
        ),
    )


def _real_cell_remark(decomposition: Decomposition) -> Block:
    names = decomposition.writer.names
    a, b = names.unused("a", "sigma"), names.unused("b", "tau")
    return say(
        "To keep everything real, a complex vector gives two columns, its real and imaginary parts. "
        "Its eigenvalue {} then gives a block of {} with the rows {} and {}.",
        plus(a, times(sp.I, b)),
        J,
        Group(listing(a, b)),
        Group(listing(-b, a)),
    )


def eigenvalue_lines(resolvent: Resolvent, writer: Writer, letter: sp.Symbol, polar: bool) -> list[Block]:
    factors = resolvent.poles.factors
    determinant = call("det", pencil_in(letter))
    factored = writer.factors(factors, letter)
    content: list[Block]
    if resolvent.matrix.is_upper or resolvent.matrix.is_lower:
        content = [
            say("The matrix is triangular, so its eigenvalues stand on the diagonal."),
            equals(determinant, factored),
        ]
    else:
        expanded = writer.polynomial(resolvent.determinant, letter)
        is_shown = fits_a_line(resolvent, writer, 5)
        sides = (
            [call("det", pencil_entries(writer.field.matrix_expr(resolvent.matrix), letter))]
            if is_shown
            else []
        )
        content = [
            say("The eigenvalues are the roots of the characteristic polynomial."),
            equals(determinant, *sides, expanded, factored if sum(factors.values()) > 1 else expanded),
        ]
    return [*content, roots_sentence(writer, factors, "eigenvalue"), *root_remarks(writer, factors, polar)]


def decomposition_check(decomposition: Decomposition) -> list[Block]:
    """AT = TJ; or the trace, where the matrices are too long to multiply out."""
    writer, matrix = decomposition.writer, decomposition.resolvent.matrix
    field, T = writer.field, transformation_letter(writer.names)
    if not are_chains_of(decomposition.resolvent, decomposition.chains.values()):
        raise AssertionError("the Jordan chains do not belong to the matrix")
    if decomposition.resolvent.size > _LARGEST_MULTIPLIED or writer.names.families:
        trace = writer.constant(sum(matrix.diagonal(), field.zero))
        old = plus(*(writer.constant(entry) for entry in matrix.diagonal()))
        new = plus(*(row[at] for at, row in enumerate(decomposition.J.rows)))
        return [
            say("Similar matrices have the same trace, which is the sum of the eigenvalues."),
            equals(call("tr", A), old, trace),
            equals(call("tr", J), new, trace),
        ]
    image = decomposition.times_transform(matrix.to_list())
    product = grid([written(entry, writer.notation) for entry in row] for row in image)
    return [
        say("Multiplying out shows that {}.", equals(times(A, T), times(T, J))),
        equals(times(A, T), times(field.matrix_expr(matrix), decomposition.T), product),
        equals(times(T, J), times(decomposition.T, decomposition.J), product),
    ]


def _multiplicities(decomposition: Decomposition, letter: sp.Symbol) -> Iterator[Block]:
    factors = decomposition.resolvent.poles.factors
    if all(count == 1 for count in factors.values()):
        is_numeric = all(
            map(decomposition.writer.field.is_number, decomposition.resolvent.determinant.coefficients)
        )
        yield say(
            f"{'They' if is_numeric else 'In general they'} are distinct, "
            "so each has algebraic and geometric multiplicity 1, and {} can be diagonalised.",
            A,
        )
        return
    size = decomposition.resolvent.size
    nullity = plus(size, minus(call("rank", plus(A, minus(times(letter, I))))))
    yield say(
        "The geometric multiplicity, {}, counts the independent eigenvectors and so the Jordan blocks.",
        nullity,
    )
    rows = [
        (
            root_values(decomposition.writer, roots),
            factors[roots],
            len(chains),
            listing(*(len(c.vectors) for c in chains)),
        )
        for roots, chains in decomposition.chains.items()
    ]
    yield Table(("eigenvalue", "algebraic", "geometric", "block sizes"), tuple(rows))
    if all(block.length == 1 for block in decomposition.blocks):
        yield say("The two multiplicities agree, so {} can be diagonalised.", A)
    else:
        yield say("There are too few eigenvectors to diagonalise {}, so we extend them to chains.", A)


def _chain_step(decomposition: Decomposition, letter: sp.Symbol) -> Step:
    writer, blocks = decomposition.writer, decomposition.blocks
    has_chains = any(block.length > 1 for block in blocks)
    shifted = plus(A, minus(times(letter, I)))
    v = writer.names.numbered(2, "v", "w", "p")[0].name.split("_")[0]
    opening = say("An eigenvector solves {}.", equals(times(shifted, sp.Symbol(v)), 0))
    if has_chains:
        opening = say(
            "A chain starts with an eigenvector, which solves {}. "
            "Each later vector is sent to the one before it by {}.",
            equals(times(shifted, sp.Symbol(v)), 0),
            shifted,
        )
    content: list[Block] = [opening]
    number = 1
    for roots in dict.fromkeys(block.roots for block in blocks):
        own = [block for block in blocks if block.roots is roots]
        lines, number = _chains_of(decomposition, roots, own, letter, v, number)
        content += lines
    return step("Eigenvectors and chains" if has_chains else "Eigenvectors", *content, detail=True)


def _chains_of(
    decomposition: Decomposition,
    roots: Roots,
    blocks: list[JordanBlock],
    letter: sp.Symbol,
    v: str,
    number: int,
) -> tuple[list[Block], int]:
    """The lines for one factor. Only the first root of a named family is written out."""
    writer, form = decomposition.writer, decomposition.writer.form(roots)
    is_shown = not roots.is_zero and fits_a_line(decomposition.resolvent, writer, 5)
    shifted = shifted_matrix(decomposition.resolvent.matrix, roots).to_list() if is_shown else []
    lines: list[Block] = []
    is_rounded = isinstance(form, Numerical)
    is_repetitive = (roots.degree > 2 and not is_rounded) or isinstance(form, Named | ComplexPair)
    conjugates = form.conjugate_pairs().values() if is_rounded else []
    every = [which for which in dict.fromkeys(block.which for block in blocks) if which not in conjugates]
    for which in every[:1] if is_repetitive else every:

        def at(entry: Element, which: int = which) -> Math:
            return written(form.at(entry, which), writer.notation)

        eigenvalue = form.at(roots.root, which)
        value, root = written(eigenvalue, writer.notation), eigenvalue.expr
        name = plus(A, times(written(-eigenvalue, writer.notation), I))
        is_decimal = writer.notation.rounded_forms and root.is_number and not root.has(sp.I)
        if root.is_Add and not is_decimal and not isinstance(value, Quotient):
            name = plus(A, minus(times(Group(value), I)))
        vectors, links = [], []
        for block in (block for block in blocks if block.which == which):
            for place, vector in enumerate(block.chain.vectors):
                symbol, before = sp.Symbol(f"{v}_{number}"), sp.Symbol(f"{v}_{number - 1}")
                vectors.append(equals(symbol, column(map(at, vector))))
                links.append(equals(times(name, symbol), before if place else 0))
                number += 1
        if any(block.length > 1 for block in blocks):
            lines.append(say("For {} we solve {}:", equals(letter, value), listing(*links)))
        else:
            lines.append(say("For {}:", equals(letter, value)))
        matrix = [equals(name, grid(map(at, row) for row in shifted))] if is_shown else []
        lines.append(listing(*matrix, *vectors))
    if isinstance(form, ComplexPair) or conjugates:
        lines.append(
            say(
                f"{'Each' if len(conjugates) > 1 else 'The'} conjugate eigenvalue has the conjugate vector"
                + ("s." if len(vectors) > 1 else ".")
            )
        )
    elif is_repetitive:
        others = "the other root" if roots.degree == 2 else "each of the other roots"
        lines.append(say(f"The same holds with {others} in place of {{}}.", value))
    return lines, number
