"""The steps to A^k by residues, for a matrix whose eigenvectors would fill pages."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.resolvent import Resolvent
from dtsym.models.state_equations import pencil_in
from dtsym.notation.names import A
from dtsym.notation.nodes import Power, call, equals, over, times
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Step, say, step

_HIGHEST_DEGREE = 4
_LONGEST_FACTOR = 40


def is_unwieldy(resolvent: Resolvent) -> bool:
    return any(
        roots.degree > _HIGHEST_DEGREE
        or (
            roots.degree > 2
            and sum(map(resolvent.field.size, roots.polynomial.coefficients)) > _LONGEST_FACTOR
        )
        for roots in resolvent.poles.factors
    )


def residue_steps(resolvent: Resolvent, writer: Writer, k: sp.Symbol) -> Iterator[Step]:
    z, p = writer.names.unused("z", "s"), writer.names.unused("p", "chi").name
    factors = resolvent.poles.factors
    pencil = pencil_in(z)
    expanded = writer.polynomial(resolvent.determinant, z)
    yield step(
        "Eigenvalues",
        say("The eigenvalues are the roots of the characteristic polynomial."),
        equals(call(p, z), call("det", pencil), expanded, writer.factors(factors, z)),
        roots_sentence(writer, factors, "eigenvalue"),
        *root_remarks(writer, factors),
    )
    resolvent_times_power = over(times(Power(z, k), call("adj", pencil)), call(p, z))
    yield step(
        "Powers without eigenvectors",
        say(
            "The eigenvectors would be long, and are not needed: {} is the sum of the residues of",
            Power(A, k),
        ),
        resolvent_times_power,
        say(
            "at the eigenvalues. At a simple one the residue is "
            "the numerator divided by the derivative of {}.",
            call(p, z),
        ),
    )
