"""The errors that dtsym raises on purpose."""


class DtsymError(Exception):
    """Base of every error raised on purpose. The message names the cause."""


class InputError(DtsymError, ValueError):
    """The problem is malformed, ambiguous or has no answer."""


class LimitError(InputError):
    """The problem is past one of the adjustable size limits."""


class UnsupportedError(DtsymError):
    """The problem is well posed, but dtsym cannot settle it."""


class NoClosedFormError(UnsupportedError):
    """A sequence is not a sum of polynomials times powers, with steps and impulses."""


class TimeLimitError(UnsupportedError):
    """The time allowed ran out."""


def unexpected(error: Exception) -> UnsupportedError:
    """What to tell the user of an error that was not raised on purpose."""
    if isinstance(error, MemoryError | RecursionError):
        return UnsupportedError("the problem is too large or too deeply nested to solve")
    return UnsupportedError(
        f"dtsym failed on this problem ({type(error).__name__}: {error}). "
        "That is a fault in dtsym; set DTSYM_TRACEBACK=1 to see where"
    )
