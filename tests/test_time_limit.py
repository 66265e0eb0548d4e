import subprocess
import sys
import threading
from contextlib import suppress

import mpmath
import pytest

import dtsym
from dtsym.algebra.precision import mp
from dtsym.errors import TimeLimitError
from dtsym.time_limit import within


def endless():
    while True:
        with suppress(Exception):
            sum(range(1000))


def test_endless_work_is_stopped_even_if_it_swallows_exceptions():
    with pytest.raises(TimeLimitError, match="out of time"):
        within(0.05, endless)


def test_work_that_ends_in_time_is_left_alone():
    assert within(600, lambda: sum(range(10))) == 45


def test_an_inner_limit_does_not_catch_an_outer_one():
    with pytest.raises(TimeLimitError, match=r"after 0\.05 s"):
        within(0.05, lambda: within(600, endless))


def test_work_that_ends_just_as_time_runs_out_gives_its_value_or_the_error():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for size in range(0, 3000, 12):
            with suppress(TimeLimitError):
                assert within(1e-5, lambda size=size: len([n for n in range(size) if n >= 0])) == size
    finally:
        sys.setswitchinterval(interval)


def test_checks_work_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert within(1, lambda: 7) == 7


def test_a_thread_works_at_its_own_precision():
    entered, finished = threading.Event(), threading.Event()

    def coarse():
        with mp.workdps(3):
            entered.set()
            finished.wait(60)

    other = threading.Thread(target=coarse)
    other.start()
    entered.wait(60)
    precisions = mp.dps, mpmath.mp.dps
    verdict = dtsym.check(dtsym.inverse_z("z/(z - 1/3)"), "0.333333^k", digits=6)
    finished.set()
    other.join()
    assert (precisions, verdict.status) == ((15, 15), "correct")


def test_a_profiled_program_goes_on_after_its_time_is_up():
    program = """
import cProfile, contextlib, itertools
from dtsym.time_limit import TimeLimitError, within

def run():
    with contextlib.suppress(TimeLimitError):
        within(0.05, lambda: all(True for _ in itertools.count()))
    print((lambda: "after")())

cProfile.Profile().runcall(run)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60) == "after\n"
