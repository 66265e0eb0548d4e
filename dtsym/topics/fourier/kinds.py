"""The catalogue entries for Fourier transforms."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.topics.catalogue_entry import Argument, Kind, Topic, given

if TYPE_CHECKING:
    from dtsym.result import Result

_SEQUENCE = given("sequence", 'A formula such as "0.5^n u[n]", or a list such as "[1, 2, 3]".')
_LENGTH = Argument("N", "The length: a number, or a letter. A shorter list is padded with zeros.")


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
    "Fourier transforms",
    (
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
