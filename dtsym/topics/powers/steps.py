"""The steps from A = TJT⁻¹ to J^k and A^k."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.matrices import matrix_product
from dtsym.notation.names import A, J, transformation_letter
from dtsym.notation.nodes import Math, Power, Sample, equals, power, times
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.decomposition import Decomposition
from dtsym.topics.powers.jordan_steps import decomposition_steps
from dtsym.topics.powers.problem import PowerProblem
from dtsym.topics.powers.residue_steps import is_unwieldy, residue_steps
from dtsym.topics.powers.working import Powers


def power_steps(problem: PowerProblem, working: Powers, writer: Writer, answer: Math) -> Iterator[Step]:
    k = problem.index
    if is_unwieldy(working.resolvent):
        yield from residue_steps(working.resolvent, writer, k)
        return
    decomposition = Decomposition(working.resolvent, writer, "rounded")
    if decomposition.is_identity:
        yield jordan_power_step(decomposition, k)
        return
    yield from decomposition_steps(decomposition)
    yield jordan_power_step(decomposition, k)
    yield _product_step(problem, decomposition, answer)


def _product_step(problem: PowerProblem, decomposition: Decomposition, total: Math) -> Step:
    k, T = problem.index, transformation_letter(decomposition.writer.names)
    products = []
    if decomposition.is_short and (problem.A.rows < 3 or not any(b.real for b in decomposition.blocks)):
        products = [matrix_product(decomposition.T, decomposition.power_of_J(k), decomposition.T_inverse)]
    is_invertible = not any(roots.is_zero for roots in decomposition.chains)
    since = "As long as" if problem.parameters() else "Since"
    left = f". {since} no eigenvalue is zero, what is left holds for negative powers too:"
    return step(
        "The product",
        say(
            f"In {{}} every inner pair {{}} cancels{left if is_invertible else ', which leaves'}",
            Power(times(T, J, power(T, -1)), k),
            times(power(T, -1), T),
        ),
        equals(Power(A, k), times(T, Power(J, k), power(T, -1)), *products, total),
    )


def jordan_power_step(decomposition: Decomposition, k: sp.Symbol) -> Step:
    blocks, names = decomposition.blocks, decomposition.writer.names
    matrix = A if decomposition.is_identity else J
    longest, has_real_cell = max(block.length for block in blocks), any(block.real for block in blocks)
    content: list[Block] = []
    if decomposition.is_identity and (longest > 1 or has_real_cell):
        content.append(say("The matrix is already in Jordan form."))
    if longest > 1:
        content.append(_binomial_remark(names.unused("lambda", "z", "s"), k, longest))
    elif not has_real_cell:
        content.append(say("The power of a diagonal matrix is taken entry by entry."))
    elif not all(block.real for block in blocks):
        content.append(say("The power is taken block by block."))
    if has_real_cell:
        if decomposition.is_identity:
            content += root_remarks(decomposition.writer, decomposition.resolvent.poles.factors)
        content.append(
            say(
                "The block of a complex pair scales by the modulus and rotates by the angle, "
                "so its power does both {} times.",
                k,
            )
        )
    if any(block.roots.is_zero and block.length > 1 for block in blocks):
        content.append(
            say(
                "A block for the eigenvalue 0 only shifts: "
                "each power moves its ones a line up, which impulses express."
            )
        )
    elif any(block.roots.is_zero for block in blocks):
        content.append(
            say(
                "The eigenvalue 0 gives 1 at {} and 0 afterwards, which is {}.",
                equals(k, 0),
                Sample("delta", k),
            )
        )
    form = "Jordan form" if longest > 1 or has_real_cell else "diagonal form"
    title = "Powers of the " + ("matrix" if decomposition.is_identity else form)
    return step(title, routine(*content), equals(Power(matrix, k), decomposition.power_of_J(k)))


def _binomial_remark(eigenvalue: sp.Symbol, k: sp.Symbol, longest: int) -> Block:
    above = [times(k, Power(eigenvalue, k - 1)), times(sp.binomial(k, 2), Power(eigenvalue, k - 2))]
    ending = " and {} just above it" if longest == 2 else ", {} just above it, {} above that"
    if longest > 3:
        ending += ", and so on"
    return say(
        "The power is taken block by block. By the binomial theorem, a block for {} "
        f"has {{}} on its diagonal{ending}.",
        eigenvalue,
        Power(eigenvalue, k),
        *above[: longest - 1],
    )
