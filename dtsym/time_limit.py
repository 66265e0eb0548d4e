"""A time limit that needs no signals, and so works on Windows and macOS and in worker processes."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from dtsym.errors import TimeLimitError

Value = TypeVar("Value")

_RETRY_SECONDS = 0.2


def within(seconds: float, work: Callable[[], Value]) -> Value:
    """What `work` returns, or TimeLimitError once `seconds` have passed.

    There is no limit if `seconds` is zero, or where no thread can start, as in a browser.
    This is not a context manager, since the interruption could then arrive on the way into `__exit__`.
    """
    if not seconds:
        return work()

    class _Expired(BaseException):
        """Not an Exception, so that no library can swallow it; and made anew, so that limits can nest."""

    worker, finished, guard = threading.get_ident(), threading.Lock(), threading.Lock()
    is_running, was_interrupted = True, False

    def watch() -> None:
        nonlocal was_interrupted
        wait = min(seconds, threading.TIMEOUT_MAX)
        while not finished.acquire(timeout=wait):
            with guard:
                if not is_running:
                    return
                was_interrupted = True
                _interrupt(worker, _Expired)
            wait = _RETRY_SECONDS

    finished.acquire()
    try:
        try:
            with suppress(RuntimeError):
                threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            is_running = False  # No interruption can land before this line, which makes no call.
            with guard:
                finished.release()
            # One may be on its way. Withdrawing it would hang Python 3.11 under a profiler or a debugger.
            while was_interrupted:
                _interrupt(worker, _Expired)
    except _Expired:
        raise TimeLimitError(f"out of time after {seconds:g} s; allow more with --timeout") from None


def _interrupt(thread: int, error: type[BaseException]) -> None:
    """Raise `error` in that thread, in place of any that has not arrived yet."""
    import ctypes

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))
