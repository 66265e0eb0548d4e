import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from dtsym.app.catalogue import KINDS

LOAN = ("solve", "x(k+1) = 1.015 x(k) - 50", "--initial", "x(0)=1000")
SYSTEM = ("-A", "[0 1; -1/4 1]", "-B", "[0; 1]", "-C", "[1 0]")
SLOW = ("solve", "y(k+200) = y(k+1) + y(k)", "--initial", "y(0)=1", "--steps")

# One problem for each command, with a part of its answer that was worked out separately.
EXAMPLES = {
    "power": (["[2 1; 0 2]", "--at", "3", "--format", "json"], "[8, 12; 0, 8]"),
    "jordan": (["[0 1; -1 0]", "--real", "--format", "json"], "J = [0, 1; -1, 0]"),
    "lstsq": (["[1; 1]", "[1; 2]"], "3/2"),
    "sum": (["-j", "j", "-2", "k", "--at", "3"], "= -3"),
    "solve": (["y(k+1) = 2y(k) + 1", "--initial", "y(0)=0", "--part", "zero-state"], "2^k - 1"),
    "iterate": (["x(k+1) = x(k)^2 + 1", "--initial", "x(0)=1", "--count", "5"], "677"),
    "convolve": (["[1, 2]", "[1, 3]"], "5δ(k - 1)"),
    "sequence": (["k^2", "--shift", "1", "--difference"], "2k + 1"),
    "ztrans": (["2^k"], "z/(z - 2)"),
    "iztrans": (["-z/(z-a)", "--set", "a=3"], "-3^k"),
    "dtft": (["u[n] - u[n-5]"], "sin(5ω/2)"),
    "idtft": (["1/(1 - 2e^(-j omega))", "--at", "-1"], "-1/2"),
    "dft": (["[1, 1]", "-N", "4"], "[2, 1 - i, 0, 1 + i]"),
    "idft": (["[2, 1-i, 0, 1+i]"], "[1, 1, 0, 0]"),
    "gf": (["n 2^n"], "2x/(1 - 2x)^2"),
    "coefficients": (["1/(1 - 4x)"], "4^n"),
    "recurrence": (["0, 1, 3, 7, 15"], "2^n - 1"),
    "initial-value": (["3z/(z-2)"], "= 3"),
    "final-value": (["z/((z-1)(z-1/2))"], "= 2"),
    "sample": (["exp(-t)", "ln(2)"], "(1/2)^k"),
    "interpolate": (["[0, 2]", "--method", "linear", "--at", "1/4"], "1/2"),
    "response": (["1/(z-1/2)", "--step", "--at", "2"], "3/2"),
    "transition": (["-A", "[0 1; 0 0]", "--continuous", "--format", "json"], "[1, t; 0, 1]"),
    "tf": ([*SYSTEM, "--factored"], "(z - 1/2)^2"),
    "ss": (["1/(z-3)"], "A = 3"),
    "equation": (["1/(z-3)"], "y(k + 1) - 3y(k) = u(k)"),
    "stability": (["1/(z-1)", "--gain", "K", "--feedback", "1"], "0 < K < 2"),
    "poles": (["y(k+1) - 3y(k) = u(k)"], "z = 3"),
    "zeros": (["(z+2)/z"], "z = -2"),
    "dc-gain": ([*SYSTEM], "= 4"),
    "frequency": (["1/(z-1/2)", "--omega", "pi"], "-2/3"),
    "steady": (["1/(z-1/2)", "--input", "3"], "= 6"),
    "controllability": ([*SYSTEM], "is controllable"),
    "observability": ([*SYSTEM], "is observable"),
    "diagram": ([*SYSTEM, "--format", "latex"], "tikzpicture"),
    "state": ([*SYSTEM, "--outputs", "[5, 7]", "--format", "json"], "[5; 7]"),
    "c2d": (["1/s", "-T", "T"], "T/(z - 1)"),
    "place": (["1/(z(z-1))", "--poles", "0, 1/2, 1/2"], "R(z) = z"),
    "observer": (["-A", "2", "-C", "1", "--poles", "deadbeat"], "L = 2"),
    "closed-loop": (["-A", "2", "-B", "1", "--poles", "1/2", "--step"], "1 - (1/2)^k"),
    "lyapunov": (["-A", "1/2", "-Q", "3"], "P = 4"),
    "gramian": (["-A", "1/2", "-B", "3"], "W = 12"),
    "steer": (["-A", "[1 1; 0 1]", "-B", "[0; 1]", "--x0", "[1; 0]"], "u(0) = -1"),
    "error": (["1/(2(z-1))", "--reference", "ramp"], "= 2"),
    "margins": (["1/(z-1)"], "60°"),
    "locus": (["1/(z(z-1))"], "= 1/4"),
}


def process(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "dtsym", *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )


@pytest.mark.parametrize("name", KINDS)
def test_each_command_answers_with_and_without_steps(command, name):
    arguments, expected = EXAMPLES[name]
    for extra in ([], ["--steps"]):
        status, output, error = command(name, *arguments, *extra)
        assert (status, error) == (0, "")
        assert expected in (
            json.dumps(json.loads(output), ensure_ascii=False) if "json" in arguments else output
        )


def test_the_problem_is_shown_above_the_answer_with_the_terms_asked_for(command):
    _, output, _ = command(*LOAN, "--at", "10", "--first", "<= 0")
    assert output.index("x(k + 1) = 1.015x(k) - 50") < output.index("Answer")
    assert "≈ 625.405" in output and "is k = 24" in output and "≈ 23.96" in output


@pytest.mark.parametrize(
    ("answer", "status", "word"),
    [
        ("2^k", 0, "Correct"),
        ("2^(k+1)", 1, "Incorrect"),
        ("2^(", 3, "2^("),
        ("2^k + floor(k^2/10^6)", None, "Correct"),
    ],
)
def test_the_exit_status_gives_the_verdict(command, answer, status, word):
    got, output, error = command("solve", "y(k+1) = 2y(k), y(0) = 1", "--check", answer)
    assert (
        (got in (1, 3) and word not in output)
        if status is None
        else (got == status and word in output + error)
    )


def test_the_answer_may_be_the_formula_or_the_term_that_was_asked_for(command):
    problem = ("solve", "y(k+1) = 2y(k), y(0) = 1", "--at", "3", "--check")
    assert [command(*problem, answer)[0] for answer in ("2^k", "8", "9")] == [0, 0, 1]


def test_a_hint_need_not_reveal_the_answer(command):
    status, output, _ = command("iztrans", "z/(z-7)", "--check", "-7^k", "--hint-only")
    assert status == 1 and "Hint" in output and "7^k" not in output.replace("Read as: -7^k", "")


def test_the_first_wrong_stage_is_named(command):
    problem = ("solve", "y(k+2) - 3y(k+1) + 2y(k) = 0", "--initial", "y(0)=0, y(1)=1", "--format", "json")
    status, output, _ = command(*problem, "--work", "characteristic: z^2 - 3z + 2", "--work", "roots: -1, -2")
    assert (status, json.loads(output)["verdict"]["stage"]) == (1, "roots")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["power", "[1 2; 3]"], 2, "row 2"),
        (["power", "missing.csv"], 2, "cannot read"),
        (["power", "[[9^9^9^9]]"], 2, "limit"),
        (["power", "[2]", "--at", "10^12"], 2, "limit"),
        (["power", "[2]", "--format", "word"], 2, "--format must be"),
        (["power", "[2]", "-o", "out.doc"], 2, "must end in"),
        (["power", "[2]", "-o", "no/such/folder.txt"], 2, "folder.txt"),
        (["power", "[2]", "--set", "a"], 2, "as in a=1"),
        (["power", "[2]", "--timeout", "soon"], 2, "seconds"),
        (["power", "[2]", "--limit", "size=3"], 2, "no limit called"),
        (["power", "[1 0; 0 1]", "--limit", "matrix_size=1"], 2, "past the limit of 1"),
        (["power", "[2]", "--bogus"], 2, "No such option"),
        (["power", "[2]", "--at"], 2, "--at"),
        (["power", "[a]", "--plot", "a.png"], 2, "needs a number"),
        (["response", "-A", "[2]"], 2, "initial state"),
        (["tf", "1/z", "-A", "[2]"], 2, "not both"),
        (["solve", "y(k+1) = y(k)^2"], 3, "not linear"),
        ([*SLOW, "--timeout", "0.2"], 3, "out of time"),
    ],
)
def test_an_error_names_its_cause(command, arguments, status, cause):
    got, output, error = command(*arguments)
    assert (got, output) == (status, "")
    assert cause in error and "Traceback" not in error


def test_a_matrix_comes_from_a_file_or_standard_input(command, monkeypatch):
    Path("A.csv").write_bytes("Matrix A\r\n\r\n1;-0,5\r\n0,5;0\r\n".encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1\t-0.5\n0.5\t0\n")))
    assert command("power", "A.csv") == command("power", "-") == command("power", "[1 -0.5; 0.5 0]")


def test_files_and_plots_are_written(command):
    assert command(*LOAN, "--steps", "-o", "loan.tex", "--plot", "loan.png") == (0, "", "")
    assert r"\begin{document}" in Path("loan.tex").read_text()
    assert Path("loan.png").read_bytes().startswith(b"\x89PNG")


def test_help_does_not_import_sympy():
    code = "import sys; from dtsym.app.cli.entry import run; run(['--help']); "
    code += "run(['solve', '-h']); print('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.endswith(
        "False\n"
    )


def test_a_terminal_without_unicode_gets_ascii():
    output, _ = process("iztrans", "1/z", env={**os.environ, "PYTHONIOENCODING": "ascii"}).communicate()
    assert b"delta(k - 1),  k >= 0" in output


def test_a_closed_pipe_is_no_error():
    with process(*LOAN, "--steps") as running:
        running.stdout.close()
        assert (running.stderr.read(), running.wait()) == (b"", 0)


def test_ctrl_c_exits_quietly(command, monkeypatch):
    monkeypatch.setattr(
        "dtsym.app.cli.problems.solved", lambda *_: signal.default_int_handler(signal.SIGINT, None)
    )
    status, output, error = command(*LOAN)
    assert (status, output, error.strip()) == (130, "", "")


@pytest.mark.parametrize(
    ("words", "status", "part"),
    [
        (["solve", "y(k+2) = y(k+1) + y(k)", "--initial", "0, 1", "--first", r"y(k) \geq 8"], 0, "k = 6"),
        (["solve", "y(k+(1)) = y(k+(0))/2 + DiracDelta(k)", "--initial", "y0=0", "--at", "3"], 0, "1/4"),
        (["solve", "y[n+1] = x[n] + y[n]", "--input", "(1/3)^k"], 2, "its index is n"),
        (["solve", "y(k+1) = a^b y(k)", "--set", "a=9^9, b=9^81"], 2, "past the limit"),
        (["solve", "y(k+1) = b! y(k)", "--set", "b=10^9"], 2, "past the limit"),
        (["sequence", "sum(j^j, j, 1, 10^9)"], 2, "past the limit"),
        (["c2d", "1/s^100000", "-T", "1"], 2, "past the limit"),
        (["sample", "sin(t)", "0.1 s"], 2, "must not depend on s"),
        (["tf", "yₙ₊₁ = yₙ/2 + uₙ"], 0, "1/(z - 1/2)"),
        (["tf", "H(z) = a_n/(z - 1)\nThe sampling period is 0.1."], 0, "a_n/(z - 1)"),
        (["iztrans", "z/(z - 2)", "--roc", "ROC: |z| < 2", "--at", "-1"], 0, "-1/2"),
        (["response", "-A", "2", "-B", "1", "--input", "delta", "--at", "3"], 0, "4"),
        (["response", "-A", "-1", "-B", "1", "--continuous", "--input", "δ(t)^2"], 2, "no powers"),
        (["response", "-A", "[2 0; 0 1], [0 1; 1 0]", "--x0", "[1; 3]"], 0, "A(k)"),
        (["response", "-A", "[n 0; 0 1]", "--x0", "[1; 3]"], 2, "the index or a parameter"),
    ],
)
def test_pasted_forms_are_read_or_refused(command, words, status, part):
    found, output, error = command(*words)
    assert found == status and part in output + error


def test_an_option_that_takes_one_value_is_not_repeated(command):
    status, _, error = command("power", "[2]", "--index", "n", "--index=m")
    assert status == 2 and "--index takes one value" in error
    assert command("c2d", "1/s", "-T", "1", "--period", "2")[0] == 2
    assert command("c2d", "1/s", "-T", "1", "--period", "1")[0] == 0


@pytest.mark.parametrize("written", [["-o", "./A.txt"], ["-o", "x.pdf", "--plot", "x.pdf"]])
def test_no_file_that_is_read_or_written_is_overwritten(command, written):
    Path("A.txt").write_text("1 2\n3 4\n")
    status, _, error = command("power", "A.txt", *written)
    assert (status, Path("A.txt").read_text()) == (2, "1 2\n3 4\n") and "overwrite" in error


def test_a_sheet_keeps_its_matrix_files_and_an_old_output_that_it_cannot_better(command):
    Path("A.txt").write_text("2")
    Path("sheet.toml").write_text('format = 1\n[[problem]]\nkind = "power"\nA = "A.txt"\n')
    assert "overwrite" in command("run", "sheet.toml", "-o", "A.txt")[2]
    Path("A.txt").write_text("1 2")
    Path("old.txt").write_text("last week")
    assert command("run", "sheet.toml", "-o", "old.txt")[0] == 2
    assert Path("old.txt").read_text() == "last week"


def test_a_sheet_sets_the_notation_of_problems_that_do_not(command):
    problem = '[[problem]]\nkind = "iztrans"\ntransform = "z/(z - 2)"\n'
    Path("sheet.toml").write_text(f'format = 1\nnotation = "dsp"\n{problem}{problem}notation = "control"\n')
    _, first, second = command("run", "sheet.toml", "--show", "answers", "--jobs", 1)[1].split("Problem")
    assert "x[" in first and "x(k)" in second
