"""The steps of a least-squares solution: the rank, the inverse that it allows, x and the residual."""

from collections.abc import Iterator

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.tower import parameters
from dtsym.notation.matrices import matrix_product, product_matrix, scalar_or_matrix
from dtsym.notation.nodes import Alias, Group, Math, Power, call, equals, listing, minus, plus, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.symbolic.measures import measure
from dtsym.topics.varying.least_squares.working import LeastSquaresFit

_LONGEST_ENTRY = 40  # parts; past it, a solution for symbolic data stays as a matrix times the data


def written_solution(fit: LeastSquaresFit, writer: Writer) -> Math:
    x = fit.field.matrix_expr(fit.x)
    has_symbolic_data = parameters(fit.b) - parameters(fit.A)
    if has_symbolic_data and max(measure(entry).parts for entry in x) > _LONGEST_ENTRY:
        return Alias(times(written_matrix(fit.inverse, writer), fit.b), x)
    return x


def written_matrix(matrix: DomainMatrix, writer: Writer) -> Math:
    return product_matrix([list(map(writer.field.product, row)) for row in matrix.to_list()], writer.notation)


def least_squares_steps(fit: LeastSquaresFit, writer: Writer, A: Math, x: Math, b: Math) -> Iterator[Step]:
    """`A`, `x` and `b` are what the parts of Ax = b are called."""
    yield _rank_step(fit, A)
    is_invertible = fit.rank == fit.A.rows == fit.A.cols
    inverse = Power(A, -1 if is_invertible else sp.Symbol("+"))
    yield _inverse_step(fit, writer, A, x, b, inverse)
    others: list[Block] = []
    if fit.null_vectors:
        others = [
            say(
                "Adding any combination of the null vectors below leaves the fit unchanged; this "
                "solution is the shortest."
            ),
            listing(*fit.null_vectors),
        ]
    product = times(written_matrix(fit.inverse, writer), fit.b)
    yield step(
        "The solution",
        say("Multiply the right-hand side by this matrix."),
        equals(x, times(inverse, b), product, written_solution(fit, writer)),
        *others,
    )
    if not fit.is_exact:
        r = writer.names.unused("r", "e")
        yield step(
            "The residual",
            say("Putting the solution back into the equations leaves"),
            equals(r, plus(b, minus(times(A, x))), written_matrix(fit.error, writer)),
            say(
                "No other vector gives a smaller sum of squares than {}.",
                equals(Power(call("norm", r), 2), fit.squared_error),
            ),
        )


def least_squares_check(fit: LeastSquaresFit, writer: Writer, A: Math, x: Math, b: Math) -> list[Block]:
    if fit.is_exact:
        product = matrix_product(fit.A, written_matrix(fit.x, writer))
        return [say("The solution satisfies the equations exactly:"), equals(times(A, x), product, fit.b, b)]
    adjoint, r = fit.conjugates.matrix.transpose(), writer.names.unused("r", "e")
    product = matrix_product(fit.field.matrix_expr(adjoint), written_matrix(fit.error, writer))
    value = fit.field.matrix_expr(adjoint.to_dense().matmul(fit.error.to_dense()))
    return [
        say("The residual of the best fit is orthogonal to every column of {}:", A),
        equals(times(Power(A, sp.Symbol("H" if fit.is_complex else "T")), r), product, value),
    ]


def _rank_step(fit: LeastSquaresFit, A: Math) -> Step:
    rank, columns = fit.rank, fit.A.cols
    echelon = fit.field.matrix_expr(fit.factors.echelon)
    verdict = (
        "the number of columns, so exactly one vector fits best."
        if rank == columns
        else f"less than the number of columns, {columns}, so many vectors fit equally well."
    )
    return step(
        "The rank",
        routine(say("Row reduction takes {} to", A), echelon, say("The rank counts its non-zero rows.")),
        say(f"Here {{}}, which is {verdict}", equals(call("rank", A), rank)),
    )


def _inverse_step(fit: LeastSquaresFit, writer: Writer, A: Math, x: Math, b: Math, inverse: Math) -> Step:
    mark = sp.Symbol("H" if fit.is_complex else "T")
    star, value, (rows, columns) = Power(A, mark), written_matrix(fit.inverse, writer), fit.A.shape
    legend = [say("Here {} is the conjugate transpose.", star)] if fit.is_complex else []
    adjoint = fit.conjugates.matrix.transpose()
    if fit.rank == 0:
        return step("The pseudo-inverse", say("That of a zero matrix is zero."), equals(inverse, value))
    if fit.rank == rows == columns:
        return step(
            "The inverse",
            say("The matrix is square and has full rank, so it has an inverse."),
            equals(inverse, value),
        )
    if fit.rank == columns:
        gram = times(star, A)
        return step(
            "The left inverse",
            say(
                "The best fit solves the normal equations {}. With full column rank, {} is invertible.",
                equals(times(gram, x), times(star, b)),
                gram,
            ),
            *legend,
            equals(gram, written_matrix(adjoint.matmul(fit.factors.matrix), writer)),
            equals(inverse, times(Power(Group(gram), -1), star), value),
        )
    if fit.rank == rows:
        gram = times(A, star)
        return step(
            "The right inverse",
            say("The rows are independent, so {} is invertible.", gram),
            *legend,
            equals(gram, written_matrix(fit.factors.matrix.matmul(adjoint), writer)),
            equals(inverse, times(star, Power(Group(gram), -1)), value),
        )
    F, G = (writer.names.unused(*letters) for letters in ("FPL", "GQR"))
    left, right = times(Power(F, mark), F), times(G, Power(G, mark))
    matrices = fit.field.matrix_expr
    return step(
        "The pseudo-inverse",
        say(
            "There is no left inverse. Write {}, where {} holds the pivot columns and {} the "
            "non-zero rows of the echelon form.",
            equals(A, times(F, G)),
            F,
            G,
        ),
        listing(equals(F, matrices(fit.factors.F)), equals(G, matrices(fit.factors.G))),
        say("Both have full rank, so these two products are invertible."),
        *legend,
        listing(
            *(
                equals(gram, scalar_or_matrix(matrices(m)))
                for gram, m in zip((left, right), fit.grams, strict=True)
            )
        ),
        equals(
            inverse,
            times(Power(G, mark), Power(Group(right), -1), Power(Group(left), -1), Power(F, mark)),
            value,
        ),
    )
