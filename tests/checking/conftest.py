import pytest


@pytest.fixture(autouse=True)
def judged_by_comparison(request, monkeypatch):
    """The checker knows its own rounded text, which would hide a fault in reading it back."""
    if request.module.__name__.endswith(("test_round_trip", "test_kinds")):
        monkeypatch.setattr("dtsym.checking.whole_answer._is_own_answer", lambda *_: False)
