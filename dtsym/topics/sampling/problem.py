"""The methods of discretisation, and what the problems for models and for functions of s share."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.models.chains import Making
from dtsym.models.system_model import Z
from dtsym.notation.names import Names
from dtsym.notation.nodes import Math, Power, Sample, equals, plus, relation, times
from dtsym.notation.quotients import Layout
from dtsym.notation.significant_digits import SPARE_DIGITS, USUAL_DIGITS
from dtsym.parsing import Reader
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say
from dtsym.topics.continuous.waveforms import s, t
from dtsym.topics.sampling.period import k, read_period, require_period

Method = Literal["zoh", "foh", "impulse", "matched", "tustin", "bilinear", "euler", "backward_diff"]

METHOD_NAMES: dict[str, str] = {
    "zoh": "a zero-order hold",
    "foh": "a first-order (triangle) hold",
    "impulse": "impulse invariance",
    "matched": "matched poles and zeros",
    "tustin": "Tustin's bilinear rule",
    "bilinear": "Tustin's bilinear rule",
    "euler": "Euler's forward difference",
    "backward_diff": "the backward difference",
}

# The rules that replace s by (z - 1)/(T(αz + 1 - α)), each with its α.
WEIGHTS: dict[str, sp.Rational] = {
    "tustin": sp.S.Half,
    "bilinear": sp.S.Half,
    "euler": sp.S.Zero,
    "backward_diff": sp.S.One,
}

# The methods that keep the samples of one response, each with the power of 1/s that is its input.
INVARIANTS: dict[str, int] = {"impulse": 0, "zoh": 1, "foh": 2}


@dataclass(frozen=True, kw_only=True)
class Discretisation(Making, Problem):
    T: sp.Expr
    method: Method
    delay: sp.Expr
    prewarp: sp.Expr | None = None  # the frequency at which Tustin's rule is exact
    # Exact numbers are "costly" if a loop or a rank would take minutes in them; those ask for "bounded" ones.
    # "mixed" ones are exact for the poles of linear and quadratic factors, and bounded for the rest.
    numbers: Literal["exact", "costly", "bounded", "mixed"] = "exact"
    avoided: str = ""  # a letter that later work needs

    def variables(self) -> set[sp.Symbol]:
        return {s, t, k, Z}

    @property
    def letter(self) -> sp.Symbol:
        """What formulas call the period."""
        if self.T.is_Symbol:
            return self.T
        return Names([self.avoided, *(atom.name for atom in self.atoms)]).unused("T", "h", "T_s", "T_0")

    @property
    def is_by_rule(self) -> bool:
        """Whether the method substitutes for s, and so needs no exponentials."""
        return self.method in WEIGHTS

    @property
    def layout(self) -> Layout:
        """Of H(z). Its denominator is in factors only where they are the images e^(λT) of the poles."""
        return "expanded table" if self.is_by_rule else "table"

    @property
    def noun(self) -> str:
        return "plant"

    def plant(self) -> tuple[Block, ...]:
        raise NotImplementedError

    def statement(self) -> tuple[Block, ...]:
        how = f"by {METHOD_NAMES[self.method]} with the period {{}}{self._warping}"
        return say(f"Find the discrete equivalent, {how}, of the {self.noun}", *self._settings), *self.plant()

    def origin(self) -> tuple[Block, ...]:
        how = "sampled through" if self.method in ("zoh", "foh") else "discretised by"
        closing = say(
            f"{how} {METHOD_NAMES[self.method]} with the period {{}}{self._warping}", *self._settings
        )
        return say(f"the {self.noun}"), *self.plant(), closing

    @property
    def _warping(self) -> str:
        return "" if self.prewarp is None else " and prewarping at {}"

    @property
    def _settings(self) -> list[Math]:
        pairs = (self.letter, self.T), (self.frequency_letter, self.prewarp)
        typed = self.presentation.as_typed
        return [v if v.is_Symbol else equals(letter, typed(v)) for letter, v in pairs if v is not None]

    @property
    def frequency_letter(self) -> sp.Symbol:
        if self.prewarp is not None and self.prewarp.is_Symbol:
            return self.prewarp
        return next(letter for letter in sp.symbols("omega_0 omega_1 omega_p") if letter not in self.atoms)

    @property
    def rule_period(self) -> sp.Expr:
        """What stands for T in a rule: prewarping stretches it."""
        if self.prewarp is None:
            return self.T
        angle = self.prewarp * self.T / 2
        is_plain = not (angle / sp.pi).is_Rational or (angle / sp.pi).q in (3, 4, 6)  # Other surds are long.
        return 2 * sp.tan(angle, evaluate=is_plain) / self.prewarp

    @property
    def places(self) -> int:
        """The decimal places to which e^(λT) is right, where it cannot be exact."""
        return max(SPARE_DIGITS, (self.presentation.notation.digits or 0) + 10)

    def in_bounded_numbers(self) -> Self:
        """They are shown only rounded, and with their precision, here and in whatever is asked next."""
        notation = self.presentation.notation
        rounded = replace(notation, decimals=True, digits=notation.digits or USUAL_DIGITS)
        root = next(letter for letter in sp.symbols("lambda mu p") if letter not in self.atoms)
        note = say(
            f"Note: for each root {{}} of the plant, {{}} is computed to {self.places} decimal places.",
            root,
            Power(sp.E, times(root, self.letter)),
        )
        presentation = replace(self.presentation, notation=rounded, inexact=note)
        return replace(
            self, numbers="mixed" if self.numbers == "mixed" else "bounded", presentation=presentation
        )

    def readings(self) -> tuple[Block, ...]:
        notes = []
        if self._is_delay_open:
            within = relation(relation(0, "<", self.delay), "≤", self.T)
            notes.append(say("Note: the dead time is taken to lie within one period, {}.", within))
        if self.share != 0:
            notes.append(say("Note: the delayed input is interpolated linearly between its samples."))
        if self.prewarp is not None and not (angle := self.prewarp * self.T).is_number:
            notes.append(say("Note: prewarping needs {}.", relation(relation(0, "<", angle), "<", sp.pi)))
        return tuple(notes)

    @property
    def share(self) -> sp.Expr:
        """Of the newer sample in a delayed input. It is 0 if the method models the input in between."""
        return sp.S.Zero if self.method in INVARIANTS else sp.expand_mul(self.advance / self.T)

    def interpolation(self) -> tuple[Block, ...]:
        n = self.periods_of_delay()
        older, newer = times(1 - self.share, Sample("u", k - n)), times(self.share, Sample("u", k - n + 1))
        sentence = say(
            "The delayed input falls between two samples. On the straight line that joins them it is"
        )
        return sentence, plus(older, newer)

    @property
    def _is_delay_open(self) -> bool:
        return bool(self.delay.is_Symbol) and self.delay not in self.T.free_symbols

    @property
    def advance(self) -> sp.Expr:
        """By how much the dead time falls short of a whole number of periods."""
        return sp.expand_mul(self.periods_of_delay() * self.T - self.delay)

    def periods_of_delay(self) -> int:
        """Rounded up. Also checks the period, and what depends on it."""
        require_period(self.T, self.variables())
        self._require_prewarp()
        count = sp.S.Half if self._is_delay_open else sp.expand_mul(self.delay / self.T)
        if count.is_negative:
            raise InputError(f"the dead time must not be negative, but it is {self.delay}")
        if not (count.is_number and count.is_real):
            raise UnsupportedError(
                f"it is not known how many periods {self.T} the dead time {self.delay} lasts; "
                "give numbers, or a multiple of the period such as 1.5T"
            )
        require_within("order", sp.ceiling(count), "the dead time in periods")
        return int(sp.ceiling(count))

    def _require_prewarp(self) -> None:
        if self.prewarp is None:
            return
        if WEIGHTS.get(self.method) != sp.S.Half:
            raise InputError(f"prewarping goes with the method 'tustin', not {self.method!r}")
        if clash := self.prewarp.free_symbols & self.variables():
            raise InputError(f"the prewarping frequency must not depend on {min(clash, key=str)}")
        angle = self.prewarp * self.T
        is_wrong = self.prewarp.is_number and not self.prewarp.is_positive
        if is_wrong or (angle.is_number and not (sp.pi - angle).is_positive):
            raise InputError(
                "the prewarping frequency is in radians per unit of time, and must lie between 0 and "
                f"π/T = {sp.pi / self.T}, but it is {self.prewarp}"
            )


def read_settings(
    reader: Reader, presentation: Presentation, T: Any, method: Method, delay: Any, prewarp: Any
) -> dict[str, Any]:
    """The fields of a `Discretisation`."""
    period, lag = read_period(reader, T), reader.expression(delay, "delay")
    frequency = None if prewarp is None else reader.expression(prewarp, "the prewarping frequency")
    presentation = presentation.including(reader)
    if frequency is not None and frequency.is_number and period.is_number:  # A tangent is read as a decimal.
        presentation = replace(presentation, notation=replace(presentation.notation, decimals=True))
    return {"T": period, "method": method, "delay": lag, "prewarp": frequency, "presentation": presentation}


def require_free_of(symbols: set[sp.Symbol], variables: set[sp.Symbol]) -> None:
    if k in symbols & variables:
        raise InputError("the plant holds k, which is the index of the discrete system; call a gain K")
    if clash := symbols & variables:
        raise InputError(f"the plant must be a model or a function of s, but it holds {min(clash, key=str)}")
