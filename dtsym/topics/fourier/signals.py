"""`convolve` and `sequence`. They work in time, but for a sinc, which has a closed form only in frequency."""

from dataclasses import replace
from typing import Any, Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import DtsymError, NoClosedFormError
from dtsym.symbolic.formula_parts import SWITCHES
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem, read_convolution_problem
from dtsym.topics.transforms.operators.problem import SequenceProblem, read_sequence_problem
from dtsym.topics.transforms.problem import OperandLike


def convolve(
    f: OperandLike,
    g: OperandLike,
    *,
    index: str | sp.Symbol | None = None,
    method: Literal["sum", "z"] = "sum",
    circular: int | None = None,
    two_sided: bool = False,
) -> Any:
    """The convolution of two sequences, each a formula, a finite list or an earlier result.

    A formula is zero before index 0, unless steps or impulses of its own start it earlier; with
    `two_sided`, or beside a sinc, it holds at every index. `circular=N` gives the N-point circular
    convolution. The steps work out the sum itself, or with `method="z"` multiply the transforms.
    """
    from dtsym.topics.transforms.convolution.result import convolution_of

    problem = read_convolution_problem(f, g, index, method, circular, two_sided)
    try:
        return convolution_of(problem)
    except DtsymError:
        if problem.circular or method == "z" or not (problem.first.is_sinc or problem.second.is_sinc):
            raise
    return _by_spectra(problem)


def sequence(f: OperandLike, *, index: str | sp.Symbol | None = None, two_sided: bool = False) -> Any:
    """A formula, a finite list or an earlier result in closed form.

    A formula with no step is zero before index 0. With `two_sided`, or as a sinc, it holds at every index.
    """
    from dtsym.topics.transforms.operators.result import sequence_of

    problem = read_sequence_problem(f, index, two_sided)
    try:
        return sequence_of(problem)
    except DtsymError as error:
        refusal, operand = error, problem.operand
    is_open = isinstance(refusal, NoClosedFormError) and not (two_sided or operand.earlier)
    is_bare = is_open and not operand.value.has(AppliedUndef, *SWITCHES)
    if operand.is_sinc:
        try:
            return _by_spectra(problem)
        except DtsymError:
            if not is_bare:
                raise
    if not is_bare:
        raise refusal
    return sequence_of(replace(problem, is_bare=True))


def _by_spectra(whole: ConvolutionProblem | SequenceProblem) -> Any:
    from dtsym.topics.fourier.filtering.problem import FilteringProblem
    from dtsym.topics.fourier.filtering.result import filtered

    return filtered(FilteringProblem(whole=whole, presentation=whole.presentation))
