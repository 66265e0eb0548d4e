import pytest

from dtsym.errors import TimeLimitError
from dtsym.time_limit import time_limit


def test_endless_work_is_stopped_even_if_it_swallows_exceptions():
    with pytest.raises(TimeLimitError, match="out of time"), time_limit(0.05):
        while True:
            try:
                sum(range(1000))
            except Exception:
                continue


def test_work_that_ends_in_time_is_left_alone():
    with time_limit(600):
        total = sum(range(10))
    assert total == 45


def test_an_inner_limit_does_not_catch_an_outer_one():
    with pytest.raises(TimeLimitError, match=r"after 0\.05 s"), time_limit(0.05), time_limit(600):
        while True:
            sum(range(1000))
