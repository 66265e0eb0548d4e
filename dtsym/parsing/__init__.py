"""Text, Python, NumPy and SymPy input to exact SymPy values. No user text is ever evaluated as code."""

from dtsym.parsing.answers import Answer
from dtsym.parsing.objects import ExpressionLike, MatrixLike
from dtsym.parsing.reader import Equation, EquationsLike, Reader

__all__ = ["Answer", "Equation", "EquationsLike", "ExpressionLike", "MatrixLike", "Reader"]
