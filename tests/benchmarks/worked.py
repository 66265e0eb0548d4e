"""The answer with its derivation, and with a check of it; and problems that are known to be hard."""

import time
from functools import partial
from statistics import geometric_mean, median

import dtsym
from tests.benchmarks.measure import timed, wall_time
from tests.benchmarks.problems import KINDS, problems
from tests.benchmarks.solvers import RESULTS


def _stages(problem):
    """The seconds until the answer, its LaTeX derivation, and the proof that its printed form is right."""
    start, result = time.perf_counter(), RESULTS[problem.kind](*problem.arguments)
    answer, solved = result.expr, time.perf_counter()
    result.render("latex")
    written = time.perf_counter()
    text = str(result)
    checking, verdict = time.perf_counter(), dtsym.check(result, text)
    assert verdict and answer is not None
    return solved - start, written - start, written - start + time.perf_counter() - checking


def _row(name, times, importing):
    answers, worked, checked = zip(*times, strict=True)
    cells = [
        name,
        *(f"{1000 * median(each):.0f} ms" for each in (answers, worked, checked)),
        f"{geometric_mean(whole / answer for answer, whole, _ in times):.1f}×",
        f"{max(checked):.2f} s ({max(checked) / importing:.1f}× the import)",
    ]
    return f"| {' | '.join(cells)} |"


def _checked(result):
    return dtsym.check(result, str(result))


def _refused(call):
    try:
        call()
    except dtsym.UnsupportedError:
        return True
    return False


FOURTH_ORDER = "[0 1 0 0; 0 0 1 0; 0 0 0 1; -5 -7 -8 -3]", "[0; 0; 0; 1]", "[1 0 0 0]"
TWO_PARAMETERS = "[a 1 0 0; 0 a 1 0; 0 0 b 1; 0 0 0 -4/5]", "[1; 1; 2; 1]"
HARD = {
    "A periodic 2×2 transition matrix, with its check": lambda: _checked(
        dtsym.TimeVaryingStateSpace("[0 1; -1/2 1], [1 2; 0 1/3]").transition()
    ),
    "The steps of a 4×4 response with two parameters": lambda: (
        dtsym.StateSpace(*TWO_PARAMETERS).response("sin(k/2)", "[-2; -1; 1; -1]").state.render("latex")
    ),
    "The steps of a fourth-order `foh` with a delay of 2.5 periods": lambda: dtsym.discretize(
        dtsym.ContinuousStateSpace(*FOURTH_ORDER), "0.1", "foh", delay="0.25"
    ).render("latex"),
    "Refusing to find the first zero of a damped oscillation": lambda: _refused(
        lambda: dtsym.solve("y(k+2) = y(k+1) - 0.8y(k)", [1, 1]).first_index("==", 0)
    ),
}


def report():
    importing = median(wall_time("-c", "import sympy") for _ in range(9))
    found = {kind: [] for kind in KINDS}
    for problem in problems():
        _, times = timed(partial(_stages, problem), lambda times: times, 60)
        if times is None:
            print(f"dtsym failed on {problem.arguments}")
        else:
            found[problem.kind].append(times)
    print("| Kind | Answer | With derivation | And check | Second / first | Slowest, with both |")
    print("|---|---|---|---|---|---|")
    for name, times in {**found, "all": [each for own in found.values() for each in own]}.items():
        print(_row(name, times, importing))
    print(f"\n`import sympy` takes {importing:.2f} s.\n\n| Hard case | Time |\n|---|---|")
    for name, call in HARD.items():
        seconds, is_done = timed(call, bool, 60)
        print(f"| {name} | {f'{seconds:.2f} s' if is_done else 'failed'} |")
