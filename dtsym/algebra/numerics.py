"""Approximate roots, for display and for searches whose verdict is then checked exactly."""

from contextlib import suppress

from mpmath.libmp import NoConvergence

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, horner, mp, polynomial_roots
from dtsym.errors import UnsupportedError


def numeric_roots(field: Field, square_free: Polynomial, digits: int = 15) -> list[Numeric]:
    """Real roots in ascending order, then the others with conjugates side by side, as CRootOf has them."""
    if (known := field.approximate_roots.get((square_free, digits))) is None:
        known = field.approximate_roots[square_free, digits] = _found(field, square_free, digits)
    return list(known)


def _found(field: Field, square_free: Polynomial, digits: int) -> list[Numeric]:
    for spare in (digits + 10, 10 * digits, 60 * digits):
        with mp.workdps(digits + spare):
            coefficients = [field.approximate(c, digits + spare) for c in square_free.monic().coefficients]
            # mpmath's tolerance is absolute, so the roots are scaled to lie near the unit circle.
            radius = max((abs(c) ** (mp.mpf(1) / n) for n, c in enumerate(coefficients) if n), default=0) or 1
            scaled = [c / radius**n for n, c in enumerate(coefficients)]
            with suppress(NoConvergence), mp.workdps(digits + spare // 2):
                steps = 50 + 10 * (spare + square_free.degree)
                roots = polynomial_roots(scaled, steps, extraprec=4 * spare, roots_init=_first_guess(scaled))
                if not square_free[0] or min(map(abs, roots)) * 10 ** (spare // 2) > 1:
                    return sorted((root * radius for root in roots), key=_position)
    raise UnsupportedError("the roots of the characteristic polynomial lie too close together to tell apart")


def _first_guess(coefficients: list[Numeric]) -> list[Numeric] | None:
    """Machine arithmetic does most of the iterations, far faster."""
    guesses = [(0.4 + 0.9j) ** n for n in range(len(coefficients) - 1)]
    floats = [complex(c) for c in coefficients]
    try:
        for _ in range(20 + 5 * len(guesses) if len(guesses) > 1 else 0):
            for at, guess in enumerate(guesses):
                correction = horner(floats, guess)
                for other in guesses[:at] + guesses[at + 1 :]:
                    correction /= guess - other
                guesses[at] -= correction
    except ArithmeticError:
        return None
    return [mp.mpc(guess) for guess in guesses] if all(map(mp.isfinite, guesses)) else None


def _position(root: Numeric) -> tuple[bool, float, float, float]:
    real, imaginary = float(mp.re(root)), float(mp.im(root))
    return bool(imaginary), float(f"{real:.12g}"), float(f"{abs(imaginary):.12g}"), imaginary
