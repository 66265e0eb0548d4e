"""The two systems side by side, with wires from their outputs and from the new input to their inputs."""

from __future__ import annotations

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant, linear_solution
from dtsym.errors import InputError
from dtsym.models.state_matrices import Matrices
from dtsym.topics.design.joining.problem import JoiningProblem
from dtsym.topics.design.working import identity, require_input


class Wiring:
    """The parts' inputs are `wires`·(their outputs) + `feed`·u, and y is `tap`·(their outputs).

    Solved, their inputs are `from_state`·x + `from_input`·u.
    """

    def __init__(self, problem: JoiningProblem) -> None:
        first, second = problem.system.matrices, problem.second
        require_input(first.B)
        (p, m), (q, n), kind = first.D.shape, second.D.shape, problem.kind
        if second.D.shape == (1, 1) and not second.A.rows and kind != "parallel":  # a gain on each channel
            second = Matrices(second.A, sp.zeros(0, p), sp.zeros(p, 0), sp.eye(p) * second.D[0])
            q = n = p
        if (q, n) != {"series": (q, p), "parallel": (p, m), "feedback": (m, p)}[kind]:
            raise InputError(f"systems of sizes {p}×{m} and {q}×{n} do not fit in a {kind} connection")
        wires, feed, tap = sp.zeros(m + n, p + q), sp.eye(m + n, m), sp.eye(p, p + q)
        if kind == "parallel":
            feed[m:, :], tap[:, p:] = sp.eye(m), sp.eye(p)
        else:
            wires[m:, :p] = sp.eye(p)
        if kind == "series":
            tap = sp.zeros(q, p).row_join(sp.eye(q))
        elif kind == "feedback":
            wires[:m, p:] = problem.sign * sp.eye(m)
        parts = [
            sp.diag(*pair) for pair in zip(*((s.A, s.B, s.output, s.D) for s in (first, second)), strict=True)
        ]
        self.field = field = Field(parts)
        self.parts = a, b, c, d = list(map(field.matrix, parts))
        self.wires, self.feed, self.tap = map(field.matrix, (wires, feed, tap))
        loop = identity(field, m + n).sub(self.wires.matmul(d))
        self.divisor = determinant(loop)
        if not field.is_surely_nonzero(self.divisor):
            raise InputError(
                "the direct gain round the loop cancels the input, so the loop has no state-space model"
            )
        inverse = loop.inv().to_dense()
        self.from_state, self.from_input = inverse.matmul(self.wires).matmul(c), inverse.matmul(self.feed)
        self.joined = [
            a.add(b.matmul(self.from_state)),
            b.matmul(self.from_input),
            self.tap.matmul(c.add(d.matmul(self.from_state))),
            self.tap.matmul(d).matmul(self.from_input),
        ]

    def values_at(self, z: int, joined: list[DomainMatrix]) -> tuple[DomainMatrix, ...] | None:
        """The gains at z: of the parts side by side, through the wires, and of `joined`. None at a pole."""
        field, gains = self.field, []
        for a, b, c, d in (self.parts, joined):
            if not determinant(pencil := identity(field, a.shape[0]).mul(field(z)).sub(a)):
                return None
            gains.append(c.matmul(pencil.inv().to_dense()).matmul(b).add(d))
        loop = identity(field, self.feed.shape[0]).sub(self.wires.matmul(gains[0]))
        inputs = linear_solution(loop, self.feed)
        return None if inputs is None else (gains[0], self.tap.matmul(gains[0]).matmul(inputs), gains[1])
