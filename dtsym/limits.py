"""Every size and time limit. They sit well above real use and turn a hang into an error."""

from dataclasses import dataclass, fields

from dtsym.errors import InputError, LimitError


@dataclass
class Limits:
    text_length: int = 200_000
    file_length: int = 20_000_000
    nesting: int = 60
    matrix_size: int = 100
    list_length: int = 2_000
    order: int = 200
    degree: int = 500
    delay: int = 100_000
    digits: int = 1_000_000
    iterations: int = 100_000
    seconds: int = 60


LIMITS = Limits()


def set_limits(**values: int) -> None:
    """Change limits for this process, as in `set_limits(order=500)`."""
    names = [limit.name for limit in fields(Limits)]
    for name, value in values.items():
        if name not in names:
            raise InputError(f"there is no limit called {name!r}; the limits are {', '.join(names)}")
        if not isinstance(value, int) or value < 1:
            raise InputError(f"the limit {name} must be a positive whole number, not {value!r}")
    vars(LIMITS).update(values)


def require_within(name: str, size: float, subject: str) -> None:
    """Refuse when `size` is past the limit `name`. `subject` says what was measured."""
    limit = getattr(LIMITS, name)
    if size > limit:
        amount = f"{int(size):,}" if size < 10**15 else "over 10^15"
        raise LimitError(
            f"{subject} is {amount}, past the limit of {limit:,}; "
            f"raise it with --limit {name}=N or dtsym.set_limits({name}=N)"
        )


def require_shape(rows: int, columns: int, name: str) -> None:
    """A single row or column is a list, and may be longer than a matrix is wide."""
    is_list = min(rows, columns) == 1
    require_within("list_length" if is_list else "matrix_size", max(rows, columns), f"the size of {name}")
