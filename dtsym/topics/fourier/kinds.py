"""The catalogue entries for signals and Fourier transforms."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument, Kind, Topic, given

if TYPE_CHECKING:
    from dtsym.result import Result

_SEQUENCE = given("sequence", 'A formula such as "0.5^n u[n]", or a list such as "[1, 2, 3]".')
_ANY_SEQUENCE = given("sequence", 'A formula such as "k 0.5^k", or a list such as "[1, 2, 3]".')
_EVERYWHERE = Argument("two_sided", "A formula with no step holds at every index.", "flag")
_MEASURES = {
    "reversed": "Then reverse it in time.",
    "even_part": "Then take the even part.",
    "odd_part": "Then take the odd part.",
    "energy": "Then find the energy.",
    "period": "Then find the fundamental period.",
}
_LENGTH = Argument("N", "The length: a number, or a letter. A shorter list is padded with zeros.")


def _convolve(f: Any, g: Any, method: Any = "sum", circular: Any = None, two_sided: bool = False) -> Result:
    """The convolution of two sequences or finite lists."""
    from dtsym.topics.fourier.signals import convolve

    result: Result = convolve(f, g, method=method, circular=circular, two_sided=two_sided)
    return result


def _operate(
    sequence: Any,
    shift: int = 0,
    difference: bool = False,
    running_sum: bool = False,
    two_sided: bool = False,
    **asked: bool,
) -> Result:
    """A sequence in closed form; or its shift, difference, sum, parts, energy or period."""
    from dtsym.topics.fourier.signals import sequence as read_sequence

    if (asked.get("even_part") and asked.get("odd_part")) or (asked.get("energy") and asked.get("period")):
        raise InputError("ask for one of the even and odd parts, and one of the energy and the period")
    result = read_sequence(sequence, two_sided=two_sided)
    result = result.shift(shift) if shift else result
    result = result.difference() if difference else result
    result = result.running_sum() if running_sum else result
    for name in filter(asked.get, _MEASURES):
        result = getattr(result, name)()
    last: Result = result
    return last


def _dtft(sequence: Any) -> Result:
    """The discrete-time Fourier transform."""
    from dtsym.topics.fourier.dtft.result import dtft

    spectrum: Result = dtft(sequence)
    return spectrum


def _inverse_dtft(spectrum: Any) -> Result:
    """The sequence that has a given spectrum."""
    from dtsym.topics.fourier.idtft.result import inverse_dtft

    sequence: Result = inverse_dtft(spectrum)
    return sequence


def _dft(sequence: Any, N: Any = None) -> Result:
    """The discrete Fourier transform of N terms."""
    from dtsym.topics.fourier.dft.result import dft

    return dft(sequence, N)


def _inverse_dft(transform: Any, N: Any = None) -> Result:
    """The inverse discrete Fourier transform."""
    from dtsym.topics.fourier.dft.result import inverse_dft

    return inverse_dft(transform, N)


TOPIC = Topic(
    "Signals and Fourier transforms",
    (
        Kind(
            "convolve",
            _convolve,
            (
                given("f", "A formula or a list."),
                given("g", "Another."),
                Argument("method", "sum (the default), or z for the product of the transforms."),
                Argument("circular", "Convolve circularly, with this length.", "whole"),
                _EVERYWHERE,
            ),
        ),
        Kind(
            "sequence",
            _operate,
            (
                _ANY_SEQUENCE,
                Argument("shift", "Advance by this many places; negative to delay.", "whole"),
                Argument("difference", "Take the backward difference.", "flag"),
                Argument("running_sum", "Take the running sum.", "flag"),
                *(Argument(name, text, "flag") for name, text in _MEASURES.items()),
                _EVERYWHERE,
            ),
        ),
        Kind("dtft", _dtft, (_SEQUENCE,)),
        Kind("idtft", _inverse_dtft, (given("spectrum", 'A function of omega, such as "cos(omega)^2".'),)),
        Kind("dft", _dft, (_SEQUENCE, _LENGTH)),
        Kind(
            "idft",
            _inverse_dft,
            (given("transform", 'A formula in k, or a list such as "[2, 1-j, 0, 1+j]".'), _LENGTH),
        ),
    ),
)
