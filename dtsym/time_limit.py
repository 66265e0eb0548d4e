"""A time limit that needs no signals, and so works on Windows and macOS and in worker processes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from dtsym.errors import TimeLimitError

_RETRY_SECONDS = 0.2


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise TimeLimitError in this thread once `seconds` have passed. Zero means no limit."""
    if not seconds:
        yield
        return

    class _Expired(BaseException):
        """Not an Exception, so that no library can swallow it; and made anew, so that limits can nest."""

    worker, finished, guard = threading.get_ident(), threading.Event(), threading.Lock()

    def watch() -> None:
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not finished.wait(wait):
            import ctypes

            with guard:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(worker), ctypes.py_object(_Expired)
                    )
            wait = _RETRY_SECONDS

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            yield
        finally:
            with guard:
                finished.set()
    except _Expired:
        finished.set()
        raise TimeLimitError(f"out of time after {seconds:g} s; allow more with --timeout") from None
