"""Settings for every test: repeatable Hypothesis runs, and no silent skips in CI."""

import gc
import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "dtsym", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("dtsym")
gc.set_threshold(100_000)  # The collector would scan SymPy's and pytest's lasting objects again and again.


def pytest_configure(config):
    config.addinivalue_line("markers", "requires(*programs): skip unless these programs are on the PATH")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("requires"):
        for program in marker.args:
            if shutil.which(program) is None:
                pytest.skip(f"{program} is not installed")


def _failed_in_ci(report):
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"nothing may be skipped in CI, but: {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _failed_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _failed_in_ci((yield))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and returns its exit status, output and error text."""
    from dtsym.app.cli.entry import run
    from dtsym.limits import LIMITS

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DTSYM_TRACEBACK", "1")
    limits = dict(vars(LIMITS))

    def invoke(*arguments):
        status = run([str(argument) for argument in arguments])
        vars(LIMITS).update(limits)
        return status, *capsys.readouterr()

    return invoke
