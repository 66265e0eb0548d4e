"""Types numbers, sequences and equations as a course would pose them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from dtsym.app.exercises.draft import content
from dtsym.app.exercises.tidy_roots import Amplitudes, Spectrum, Waveform, characteristic
from dtsym.app.exercises.wishes import ExerciseShape

_ANGLES = {0: "pi {}/2", 1: "pi {}/3", -1: "2pi {}/3"}


@dataclass(frozen=True)
class Poser:
    shape: ExerciseShape

    @property
    def index(self) -> str:
        return "n" if self.shape.course in ("dsp", "maths") else "k"

    def number(self, value: Fraction) -> str:
        if self.shape.numbers == "decimals":
            return f"{Decimal(value.numerator) / value.denominator:f}"
        return str(value)

    def combination(self, parts: Iterable[tuple[Fraction, str]]) -> str:
        """The sum of these multiples; an empty text stands for 1."""
        text = ""
        for coefficient, part in parts:
            size = self.number(abs(coefficient))
            if part:
                size = "" if size == "1" else f"({size})" if "/" in size else size
                size += _joint(part) if size else ""
            text += f" {'-' if coefficient < 0 else '+'} {size}{part}" if coefficient else ""
        return (f"-{text[3:]}" if text.startswith(" -") else text[3:]) or "0"

    def polynomial(self, coefficients: Sequence[Fraction], letter: str = "z") -> str:
        powers = range(len(coefficients) - 1, -1, -1)
        return self.combination(zip(coefficients, (_power(letter, n) for n in powers), strict=True))

    def series(self, coefficients: Sequence[Fraction], letter: str = "z", step: int = -1) -> str:
        """From the constant term on, in powers of z⁻¹ unless told otherwise."""
        return self.combination((c, _power(letter, step * n)) for n, c in enumerate(coefficients))

    def factored(self, spectrum: Spectrum, letter: str = "z", step: int = 0) -> str:
        """In descending powers, or with a step as a product of series."""
        factors = []
        for root, count in sorted(spectrum.items(), key=lambda item: (item[0].norm, abs(item[0].scale))):
            text = self.series(root.factor, letter, step) if step else self.polynomial(root.factor, letter)
            factors.append("" if text == "1" else _power(grouped(text), count))
        return "".join(factors)

    def denominator(self, spectrum: Spectrum, letter: str = "z", step: int = 0) -> str:
        """A quadratic is left for the student to factorise."""
        coefficients = characteristic(spectrum)
        if len(coefficients) > 3:
            return self.factored(spectrum, letter, step)
        return self.series(coefficients, letter, step) if step else self.polynomial(coefficients, letter)

    def matrix(self, rows: Iterable[Iterable[Fraction]]) -> str:
        return f"[{'; '.join(' '.join(map(self.number, row)) for row in rows)}]"

    def term(self, name: str, shift: int, is_fixed: bool = False) -> str:
        """y(k+1), y[n-1] or a_{n-1}; or, fixed, y(1)."""
        place = str(shift) if is_fixed else f"{self.index}{shift:+}" if shift else self.index
        if self.shape.course == "maths":
            return f"{name}_{place}" if len(place) == 1 else f"{name}_{{{place}}}"
        return f"{name}[{place}]" if self.shape.course == "dsp" else f"{name}({place})"

    def formula(self, amplitudes: Amplitudes, index: str = "") -> str:
        return self.combination(self._parts(amplitudes, index or self.index))

    def signal(self, amplitudes: Amplitudes, delay: int = 0) -> str:
        """Zero before it starts. Only signal processing writes a step that is not delayed."""
        place = f"{self.index}-{delay}" if delay else self.index
        step = f"u[{place}]" if self.shape.course == "dsp" else f"step({place})" * bool(delay)
        return self.combination(self._parts(amplitudes, f"({place})" if delay else place, step))

    def _parts(self, amplitudes: Amplitudes, index: str, step: str = "") -> list[tuple[Fraction, str]]:
        """A term for each root, with a plus sign first where there is one."""
        parts = []
        for root in dict.fromkeys(wave.root for wave in amplitudes):
            own = [(c, self._wave(w, index)) for w, c in sorted(amplitudes.items()) if w.root == root and c]
            base = self.number(root.scale)
            growth = "" if base == "1" else f"({base})^{index}" if {*base} & {*"-/"} else f"{base}^{index}"
            own = own[::-1] if root.scale and not root.norm else own  # a polynomial descends
            if not root.scale or not (growth or step):
                parts += own
                continue
            if len(own) > 1:
                common = content(c for c, _ in own) * (1 if own[0][0] > 0 else -1)
                own = [(common, f"({self.combination((c / common, text) for c, text in own)})")]
            for size, text in own:
                first, second = (growth, text) if root.norm else (text, growth)
                product = first + (_joint(second) if first and second else "") + second
                parts.append((size, f"{product} {step}".strip()))
        lead = next((part for part in parts if part[0] > 0), None)
        return sorted(parts, key=lambda part: part is not lead)

    def _wave(self, wave: Waveform, index: str) -> str:
        """Without its growth."""
        if wave.root.norm:
            return f"{'sin' if wave.is_sine else 'cos'}({_ANGLES[wave.root.trace].format(index)})"
        if wave.root.scale:
            return _power(index, wave.power)
        place = f"{index}-{wave.power}" if wave.power else index
        return f"delta[{place}]" if self.shape.course == "dsp" else f"delta({place})"


def _joint(factor: str) -> str:
    """What stands between a number and this factor."""
    return "*" if not factor[0].isalpha() else " " if factor.startswith(("cos", "sin", "delta")) else ""


def grouped(text: str) -> str:
    return f"({text})" if " " in text else text


def quotient(top: str, bottom: str) -> str:
    return f"{grouped(top)}/({bottom})"


def _power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"
