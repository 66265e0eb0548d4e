"""Times one call in a fresh process, with imports done and caches cold."""

import gc
import importlib
import multiprocessing
import pkgutil
import subprocess
import sys
import time

from sympy.core.cache import clear_cache

import dtsym


def import_all_of_dtsym():
    for module in pkgutil.walk_packages(dtsym.__path__, "dtsym."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    first = dtsym.matrix_power("[7 1; 2 9]")  # SymPy, too, imports on first use.
    assert first.render("latex") and dtsym.check(first, first.expr)


def wall_time(*arguments):
    """Of a new Python with these arguments."""
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def timed(call, judge=lambda answer: True, limit=10):
    """The seconds taken and what `judge` says of the answer; or (None, None) on an error or a time-out."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def child():
        try:
            gc.collect()  # This touches the parent's pages, so that copying them is not timed.
            start = time.perf_counter()
            answer = call()
            sender.send(time.perf_counter() - start)
            sender.send(judge(answer))
        except Exception:
            sender.close()

    clear_cache()
    process = context.Process(target=child)
    process.start()
    sender.close()
    try:
        seconds = receiver.recv() if receiver.poll(limit) else None
        return (seconds, receiver.recv()) if seconds is not None and receiver.poll(60) else (None, None)
    except EOFError:
        return None, None
    finally:
        process.kill()
        process.join()
