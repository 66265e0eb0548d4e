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
