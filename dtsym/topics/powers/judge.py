"""Matrix powers; and Jordan forms, their matrices T, and eigenvectors, judged by AT = TJ."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import characteristic_polynomial
from dtsym.algebra.sequence import Sequence
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.equality import is_provably_zero, tidied
from dtsym.checking.hints import AnswerPair
from dtsym.checking.judge import Judge, unevaluated
from dtsym.checking.reading import NAME, Reading
from dtsym.checking.rounding import MISMATCH, Gap, gaps_between, mismatch, nearest_order, number
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.checking.wording import counted, entry_name, joined, shape_name
from dtsym.errors import InputError, UnsupportedError
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.powers.jordan_blocks import ClaimedBlock, blocks_of, is_same
from dtsym.topics.powers.jordan_result import JordanForm
from dtsym.topics.powers.problem import JordanProblem
from dtsym.topics.powers.result import MatrixPower

_LABELS = {
    **dict.fromkeys(["J", "D", "Lambda"], "J"),
    **dict.fromkeys(["T", "P", "V", "S", "M", "Q"], "T"),
    **{f"{name}{power}": "inverse" for name in "TPVSMQ" for power in ("^-1", "_inverse", "_inv")},
}


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case JordanForm():
            return JordanJudge(task, result.problem.A, result.problem.real)
        case MatrixPower():
            return PowerJudge.of(task)
    return None


class PowerJudge(SequenceJudge):
    def special_hints(self, pair: AnswerPair) -> Iterator[str]:
        A, field = pair.result.problem.A, pair.field
        powers = (Sequence.geometric(field, a, field.one) if a else Sequence(field) for a in map(field, A))
        if pair.given_is(powers, 1) and not A.is_diagonal():
            yield "Each entry was raised to the power; that holds only for a diagonal matrix."

    def equation_hints(self, pair: AnswerPair) -> Iterator[str]:
        field, identity = pair.field, sp.eye(self.shape[0])
        starts = (entry.at(0) - field(int(true)) for entry, true in zip(pair.given, identity, strict=True))
        if any(map(field.is_surely_nonzero, starts)):
            yield f"At {self.task.shown(self.index)} = 0 it should be the identity matrix."


class JordanJudge(Judge):
    """`real` says whether a complex pair must have a real cell; None allows either."""

    def __init__(self, task: Task, A: sp.ImmutableMatrix, real: bool | None) -> None:
        super().__init__(task)
        self.A, self.real, self.samples = A, real, task.samples

    @cached_property
    def blocks(self) -> list[ClaimedBlock]:
        J = JordanForm(JordanProblem(A=self.A)).plain_expr
        if J.free_symbols - self.A.free_symbols:
            raise UnsupportedError("the eigenvalues have no formula")
        return blocks_of(self.samples, J) or []

    def phrases(self) -> Iterable[Wording]:
        """The relation that T and J are held to in any case."""
        pattern = r"A *= *(?P<T>[TPVSMQ])[ *·]*(?:[JDΛ]|\\Lambda)[ *·]*(?P=T)(?:\^[({]?-1[)}]?|⁻¹)"
        diagonal = r"(?:(?:A|it|the matrix) is )?(?P<no>not )?(?:diagonali[sz]able|(?P<defective>defective))"
        return [
            Wording(pattern, lambda _, T: fact("A = TJT⁻¹", True)),
            Wording(diagonal, JordanJudge._diagonal),
        ]

    def _diagonal(self, no: str | None, defective: str | None) -> Claim:
        """With complex eigenvalues, “not diagonalisable” may mean over the reals."""
        is_denied, is_true = bool(no) != bool(defective), all(block.size == 1 for block in self.blocks)
        is_open = is_denied and is_true and not all(block.value.is_real for block in self.blocks)
        return fact(f"A is {'not ' * is_denied}diagonalisable", None if is_open else is_denied != is_true)

    def is_name(self, label: str) -> bool:
        return label in _LABELS or super().is_name(label)

    def has_meaning(self, name: str) -> bool:
        return name in _LABELS

    def repeats(self, label: str) -> bool:
        return label not in _LABELS

    def read(self, answer: Any) -> Reading:
        """The statements get the labels T, J, inverse, vector and value."""
        if isinstance(answer, JordanForm):
            answer = answer.T, answer.J
        if isinstance(answer, tuple | list) and len(answer) == 2 and all(map(self._is_square, answer)):
            answer = dict(zip("TJ", answer, strict=True))
        reading = super().read(answer)
        unnamed = ["T", "J"] if sum(not label for label, _ in reading.statements) == 2 else ["J"]
        statements = []
        for label, value in reading.statements:
            shape, size = as_matrix(value).shape, self.A.rows
            if size > 1 and 1 in shape and label not in ("T", "J"):
                role = "value" if shape == (1, 1) else "vector"
            elif (role := _LABELS.get(label) or (unnamed.pop(0) if unnamed and not label else "")) == "":
                raise InputError(f"{NAME} must name its matrices, as in T = [1 2; 1 0], J = [2 1; 0 2]")
            statements.append(Statement(role, as_matrix(value)))
        match statements:
            case [("inverse", inverse)] if inverse.is_square and not is_same(
                self.samples, _determinant(inverse), 0
            ):
                field = Field(inverse)
                statements.append(Statement("T", field.matrix_expr(field.matrix(inverse).inv())))
        roles = {role for role, _ in statements}
        if not roles & {"T", "J", "vector"} or ("inverse" in roles and "T" not in roles):
            raise InputError(f"{NAME} must give J, T or an eigenvector, as in T = [1 2; 1 0], J = [2 1; 0 2]")
        return reading.only(*statements)

    def _is_square(self, part: Any) -> bool:
        if isinstance(part, str):
            return any(sign in part for sign in "[{;")
        return (hasattr(part, "shape") and len(part.shape) == 2) or (
            isinstance(part, list | tuple) and all(isinstance(row, list | tuple) for row in part)
        )

    def _pairs(self, reading: Reading) -> list[tuple[Any, Any]]:
        """Each vector as a column, with the eigenvalue that is claimed for it, if any."""
        vectors, values = (
            [v for label, v in reading.statements if label == role] for role in ("vector", "value")
        )
        claimed = [value[0] for value in values] if len(values) == len(vectors) else [None] * len(vectors)
        if values and claimed[:1] in ([], [None]):
            raise InputError(f"{NAME} must give one eigenvalue for each eigenvector, or none")
        return [
            (vector.reshape(len(vector), 1), value) for vector, value in zip(vectors, claimed, strict=True)
        ]

    def verdict(self, reading: Reading) -> Verdict:
        if not all(isinstance(value, sp.MatrixBase) for _, value in reading.statements):
            return unevaluated()
        T, J, inverse = (reading.named(role) for role in ("T", "J", "inverse"))
        if self._is_own(reading):
            return Verdict("correct", "Each matrix equals the exact one.")
        for name, matrix in (("T", T), ("J", J), ("T⁻¹", inverse)):
            if matrix is not None and matrix.shape != self.A.shape:
                return Verdict("incorrect", f"{name} should be {shape_name(self.A.shape)}.", FORM)
        pairs = self._pairs(reading)
        if (fault := next(self._faults(T, J, inverse, pairs), None)) is not None:
            return fault
        if T is None and J is None:
            claim = "It is an eigenvector." if len(pairs) == 1 else "Each is an eigenvector."
        elif T is None or J is None:
            claim = "J is a Jordan form of A." if T is None else "T⁻¹AT is a Jordan matrix."
        else:
            claim = "J is a Jordan matrix, T is invertible, and AT = TJ."
        return Verdict("correct", claim, PROPERTY)

    def _is_own(self, reading: Reading) -> bool:
        """Entry by entry, which is far quicker than AT = TJ where roots have only names."""
        result = self.task.result
        if not isinstance(result, JordanForm) or not self.task.families:
            return False
        plain = {theirs: ours for ours, theirs in result.problem.presentation.user_symbols.items()}
        own = {"T": result.T, "J": result.J, "inverse": result.T_inverse}
        roots = {
            root: sp.Dummy() for matrix in own.values() for root in matrix.atoms(sp.CRootOf, sp.re, sp.im)
        }
        return reading.symbols <= self.A.free_symbols | self.known_roots and all(
            role in own
            and value.shape == self.A.shape
            and all(
                a == b or is_provably_zero(a.xreplace(roots) - b.xreplace(roots))
                for a, b in zip(value, own[role].xreplace(plain), strict=True)
            )
            for role, value in reading.statements
        )

    def _fits(self, reading: Reading) -> bool:
        shapes = {"vector": [(self.A.rows, 1), (1, self.A.rows)], "value": [(1, 1)]}
        return all(value.shape in shapes.get(role, [self.A.shape]) for role, value in reading.statements)

    def _faults(self, T: Any, J: Any, inverse: Any, pairs: list[tuple[Any, Any]]) -> Iterator[Verdict]:
        for vector, value in pairs:
            yield from self._vector_faults(vector, value)
        if J is not None:
            yield from self._form_faults(J, "J")
        if T is None:
            return
        if is_same(self.samples, _determinant(T), 0):
            hint = "Its columns must be independent; a defective eigenvalue needs a generalised eigenvector."
            yield Verdict("incorrect", "T is singular.", PROPERTY, hint=hint)
        if J is None:
            field = Field(T, self.A)
            yield from self._form_faults(
                field.matrix_expr(field.matrix(T).inv() * field.matrix(self.A * T)), "T⁻¹AT"
            )
        else:
            yield from self._unequal(_times(self.A, T), _times(T, J), "AT", "TJ")
        if inverse is not None:
            yield from self._unequal(_times(inverse, T), sp.eye(T.rows), "T⁻¹T", "I")

    def _unequal(self, left: Any, right: Any, left_name: str, right_name: str) -> Iterator[Verdict]:
        for at, (a, b) in enumerate(zip(left, right, strict=True)):
            if not is_same(self.samples, a, b):
                entry, (a, b), shown = divmod(at, left.cols), map(tidied, (a, b)), self.task.shown
                values = f"{left_name} has {shown(a)} and {right_name} has {shown(b)}"
                message = f"{left_name} ≠ {right_name}: in {entry_name(entry, left.shape)}, {values}."
                yield Verdict("incorrect", message, PROPERTY, entry=entry, expected=a, given=b)

    def _vector_faults(self, vector: Any, value: sp.Expr | None) -> Iterator[Verdict]:
        if vector.rows != self.A.rows:
            yield Verdict("incorrect", f"An eigenvector should have {self.A.rows} entries.", FORM)
        lead = next((at for at, entry in enumerate(vector) if not is_same(self.samples, entry, 0)), None)
        if lead is None:
            yield Verdict("incorrect", "The zero vector is not an eigenvector.", PROPERTY)
        image = self.A * vector
        value = tidied(image[lead] / vector[lead]) if value is None else value
        yield from self._unequal(
            image, vector * value, "Av", self.task.shown(value * sp.Symbol("v")) if value else "0"
        )

    def _form_faults(self, J: Any, name: str) -> Iterator[Verdict]:
        task, blocks = self.task, blocks_of(self.samples, J)
        if blocks is None:
            hint = "A Jordan matrix is zero but for its diagonal, and for 1s that join equal eigenvalues."
            shown = "" if name == "J" else f" = {task.shown(J)}"
            yield Verdict(
                "incorrect", f"{name}{task.told(shown, '')} is not a Jordan matrix.", PROPERTY, hint=hint
            )
            return
        left = list(self.blocks)
        for block in blocks:
            same = [true for true in self.blocks if is_same(self.samples, true.value, block.value)]
            value = task.shown(tidied(block.value))
            if not same:
                yield Verdict("incorrect", f"{value} is not an eigenvalue of A.", PROPERTY, given=block.value)
            if (
                partner := next((true for true in same if true in left and true.size == block.size), None)
            ) is None:
                sizes = joined(true.size for true in same)
                hint = "An eigenvalue has one block for each independent eigenvector."
                detail = task.told(f": it should have {counted(len(same), 'block')}, of size {sizes}", "")
                message = f"{name} has the wrong blocks for {value}{detail}."
                yield Verdict("incorrect", message, PROPERTY, given=block.value, hint=hint)
            else:
                left.remove(partner)
        if self.real is False and any(block.is_real_pair for block in blocks):
            hint = (
                "This is the real Jordan form; the Jordan form has the complex eigenvalues on its diagonal."
            )
            yield Verdict("incorrect", f"{name} is not triangular.", FORM, hint=hint)
        if self.real and J.has(sp.I) and not self.A.has(sp.I):
            hint = "Write each pair a ± bi as the cell [a b; -b a]."
            yield Verdict("incorrect", f"{name} is a Jordan form, but not a real one.", FORM, hint=hint)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        T, J, inverse = (reading.named(role) for role in ("T", "J", "inverse"))
        gaps = []
        for vector, value in self._pairs(reading):
            if vector.is_zero_matrix:
                return [mismatch("the zero vector is not an eigenvector")]
            value = (vector.H * self.A * vector)[0] / (vector.H * vector)[0] if value is None else value
            true = min((block.value for block in self.blocks), key=lambda each: abs(number(each - value)))
            gaps += [
                *_matrix_gaps(self.A * vector, vector * true),
                *gaps_between([number(true)], [number(value)]),
            ]
        if J is None:
            return gaps if T is None else None
        if (blocks := blocks_of(self.samples, J)) is None or len(blocks) != len(self.blocks):
            return [mismatch("J does not have the right blocks")]
        ours, theirs = ([number(block.value) for block in side] for side in (self.blocks, blocks))
        for true, value, at in zip(self.blocks, ours, nearest_order(ours, theirs), strict=True):
            gaps.append(
                Gap(value, theirs[at], abs(value), True) if true.size == blocks[at].size else MISMATCH
            )
        if (self.real is False and any(b.is_real_pair for b in blocks)) or (self.real and J.has(sp.I)):
            gaps.append(mismatch(f"J should be the {'real' if self.real else 'complex'} Jordan form"))
        if T is not None:
            is_singular = abs(number(_determinant(T))) < 1e-20
            gaps += (
                [mismatch("T is singular")]
                if is_singular
                else [g for j in range(T.cols) for g in _matrix_gaps(self.A * T[:, j], T * J[:, j])]
            )
        return gaps + ([] if inverse is None else _matrix_gaps(sp.eye(T.rows), T * inverse))

    def hints(self, reading: Reading) -> Iterator[str]:
        T, J, A = reading.named("T"), reading.named("J"), self.A
        if not self._fits(reading):
            return

        def holds(left: Any, right: Any) -> bool:
            return all(self.samples.is_zero(entry) for entry in left - right)

        for vector, _ in self._pairs(reading):
            if next(self._vector_faults(vector, None), None) is None:
                continue
            if next(JordanJudge(self.task, A.T, None)._vector_faults(vector, None), None) is None:
                yield "It is a left eigenvector: one of the transpose of A."
        if T is None or J is None or holds(A * T, T * J) or next(self._form_faults(J, "J"), None) is not None:
            return
        if holds(T * A, J * T):
            yield "This T is the inverse of the one wanted: the convention here is A = TJT⁻¹."
        if holds(A * T.T, T.T * J):
            yield "T is transposed: the eigenvectors are its columns."
        if holds(A * T[:, ::-1], T[:, ::-1] * J):
            yield "The columns of T are in the reverse order of J."
        wrong = next(j for j in range(T.cols) if not holds(A * T[:, j], T * J[:, j]))
        if wrong and J[wrong - 1, wrong] == 1:
            yield f"J is right. Column {wrong + 1} of T must solve (A - λI)v = column {wrong} exactly."
        yield f"J is right. Column {wrong + 1} of T does not belong to column {wrong + 1} of J."


def _times(left: Any, right: Any) -> Any:
    """Before SymPy multiplies a named root by 0, it takes seconds to learn that the root is finite."""
    rows, columns = left.tolist(), right.T.tolist()
    return sp.ImmutableMatrix(
        [[sp.Add(*(a * b for a, b in zip(r, c, strict=True) if a != 0 != b)) for c in columns] for r in rows]
    )


def _determinant(matrix: Any) -> sp.Expr:
    """Up to its sign. A field would work out each named root to many digits."""
    if matrix.has(sp.CRootOf):
        letters = {root: sp.Dummy() for root in matrix.atoms(sp.CRootOf, sp.re, sp.im)}
        return _determinant(matrix.xreplace(letters)).xreplace({x: root for root, x in letters.items()})
    field = Field(matrix)
    return field.expr(characteristic_polynomial(field.matrix(matrix))[0])


def _matrix_gaps(expected: Any, given: Any) -> list[Gap]:
    return gaps_between(map(number, expected), map(number, given))
