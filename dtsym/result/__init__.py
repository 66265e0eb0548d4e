"""What every solver returns, and the problem that it keeps in order to solve it again."""

from dtsym.result.base import Result, Steps
from dtsym.result.formula import FormulaResult
from dtsym.result.problem import Dress, Part, Problem
from dtsym.result.sequence import SequencePart, SequenceResult

__all__ = ["Dress", "FormulaResult", "Part", "Problem", "Result", "SequencePart", "SequenceResult", "Steps"]
