"""Large problems, start-up time and long sheets."""

import random
import re
import resource
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import sympy as sp
from sympy.external.gmpy import GROUND_TYPES
from sympy.polys.matrices import DomainMatrix

import dtsym
from dtsym.app.sheets.sheet_file import sheet_of
from dtsym.app.sheets.variants import Variants
from tests.benchmarks.measure import timed, wall_time
from tests.oracles import unrolled


def _integers(rows):
    return DomainMatrix.from_list(rows, sp.ZZ)


def _is_power(rows, answer):
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return answer == (_integers(rows) ** 35).to_Matrix() and megabytes


def matrices():
    print(f"| Size ({GROUND_TYPES} integers) | A^k and `.at(35)` | `charpoly` | Ratio | Peak memory |")
    print("|---|---|---|---|---|")
    for size in (10, 20, 30, 40, 60):
        rng = random.Random(size)
        rows = [[rng.randint(-9, 9) for _ in range(size)] for _ in range(size)]
        own, megabytes = timed(
            lambda rows=rows: dtsym.matrix_power(rows).at(35), partial(_is_power, rows), 120
        )
        base, _ = timed(_integers(rows).charpoly)
        assert megabytes, "wrong or out of time"
        print(f"| {size}×{size} | {own:.3f} s | {base:.4f} s | {own / base:.0f}× | {megabytes:.0f} MB |")


def long_equations():
    rng = random.Random(50)
    coefficients, first = ([rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(50)] for _ in range(2))
    equation = (
        "y(k+50) = " + " + ".join(f"({c}) y(k+{shift})" for shift, c in enumerate(coefficients)) + " + k"
    )
    terms = unrolled(first, lambda y, n: n - 50 + sum(c * y[n - 50 + s] for s, c in enumerate(coefficients)))

    def solved():
        result = dtsym.solve(equation, first)
        return result.expr, result.at(57)

    fibonacci = "F(n+2) = F(n+1) + F(n)"
    cases = {
        "An equation of order 50": (solved, lambda answer: answer[1] == terms[57]),
        "The millionth Fibonacci number": (
            lambda: dtsym.solve(fibonacci, [0, 1]).at(10**6),
            lambda answer: answer == sp.fibonacci(10**6),
        ),
    }
    for name, (call, judge) in cases.items():
        seconds, right = timed(call, judge)
        assert right, name
        print(f"| {name} | {seconds:.2f} s |")


def start_up():
    commands = {
        '`python -c "import sympy"`': ("-c", "import sympy"),
        "`dtsym --help`": ("-m", "dtsym", "--help"),
        '`dtsym power "[1 -0.5; 0.5 0]"`': ("-m", "dtsym", "power", "[1 -0.5; 0.5 0]"),
    }
    rounds = [[wall_time(*arguments) for arguments in commands.values()] for _ in range(15)]
    medians = [median(times) for times in zip(*rounds, strict=True)]
    for name, seconds in zip(commands, medians, strict=True):
        print(f"| {name} | {seconds:.2f} s ({seconds / medians[0]:.2f}× the import) |")


def sheets():
    problem = '[[problem]]\nkind = "solve"\nequation = "y(k+2) = y(k+1) + {} y(k) + k"\ninitial = [0, 1]\n'
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder, "sheet.toml")
        for count, jobs in ((500, 2), (500, 1)):
            sheet.write_text("format = 1\n" + "".join(problem.format(n + 1) for n in range(count)))
            seconds = wall_time(
                "-m", "dtsym", "run", sheet, "--jobs", str(jobs), "-o", sheet.with_suffix(".tex")
            )
            print(f"| A sheet of {count} problems to LaTeX, `--jobs {jobs}` | {seconds:.1f} s |")


VARIED = """format = 2
[[problem]]
kind = "solve"
equation = "y(k+2) - (p+q) y(k+1) + p q y(k) = c"
initial = "y(0)=a, y(1)=b"
vary = { p = "2..6", q = "-5..-1", c = "1..9", a = "0..9", b = "0..9" }
[[problem]]
kind = "power"
A = "[p c; 0 q]"
vary = { p = "2..20", q = "-9..9", c = "1..19" }
[[problem]]
kind = "iztrans"
transform = "(c z + d)/((z-1/p)(z-1/q))"
vary = { p = "2..9", q = "2..9", c = "1..9", d = "1..9" }
[[problem]]
kind = "convolve"
f = "(1/p)^k"
g = "c (1/q)^k"
vary = { p = "2..19", q = "2..19", c = "1..9" }
[[problem]]
kind = "stability"
system = "1/(z^2 + a z/10 + b/10)"
vary = { a = "-19..19", b = "-19..19" }
"""


def variants():
    """A class of 200, and the same 1,000 problems typed out in one sheet."""
    names = [str(1000 + number) for number in range(200)]
    drawing, typed = Variants(sheet_of(VARIED, "sheet"), processes=1), "format = 2\n"
    for entry in (entry for name in names for entry in drawing.variant(name).entries):
        keys = "".join(f'{key} = "{value}"\n' for key, value in entry.values.items())
        for letter, number in entry.draw:
            keys = re.sub(rf"\b{letter}\b(?! =)", f"({number})", keys)
        typed += f'[[problem]]\nkind = "{entry.kind}"\n{keys}'
    with tempfile.TemporaryDirectory() as folder:
        varied, plain, ids = (Path(folder, name) for name in ("varied.toml", "plain.toml", "class.txt"))
        varied.write_text(VARIED), plain.write_text(typed), ids.write_text("\n".join(names))
        tasks = {
            "Papers and solutions in LaTeX for 200 students, of 5 problems": (varied, "--variants", ids),
            "The solutions of the same 1,000 problems as one sheet": (plain,),
        }
        for name, arguments in tasks.items():
            seconds = wall_time("-m", "dtsym", "run", *arguments, "-o", Path(folder, "out.tex"))
            print(f"| {name} | {seconds:.1f} s |")


def report():
    matrices()
    print(f"\n| Task ({GROUND_TYPES} integers) | Time |\n|---|---|")
    long_equations()
    start_up()
    sheets()
    variants()
