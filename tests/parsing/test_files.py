import io

import pytest
import sympy as sp

from dtsym.errors import InputError, LimitError
from dtsym.parsing import Reader, read_matrix_file, read_table, read_text

EXPECTED = sp.Matrix([[1, sp.Rational(-1, 2)], [sp.Rational(2501, 2), 0]])


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "matrix.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(saved, encoding, end):
    assert read_text(saved(f"λ = 1{end}b = 2{end}".encode(encoding))) == "λ = 1\nb = 2\n"


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("1 2".encode("utf-16"))))
    assert read_text("-") == "1 2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1\né".encode("cp1252"), "line 2: .* code page"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_unreadable_files(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(saved(content))


def test_missing_and_oversized_files(saved, tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent"):
        read_text(tmp_path / "absent")
    with pytest.raises(LimitError):
        read_text(saved(b"1" * 1_000_000))


@pytest.mark.parametrize(
    ("text", "delimiter", "decimal_comma"),
    [
        ("name,answer\n\nA,[1; 2]\n,\n", ",", False),
        ("name;answer\n\nA;0,5^k\n", ";", True),
        ("name\tanswer\n\nA\t[1,2;3,4]\n", "\t", False),
        ("sep=|\nname|answer\nA|1\n", "|", False),
    ],
)
def test_tables(text, delimiter, decimal_comma):
    table = read_table(text)
    assert (table.rows[0], table.rows[1][0], table.lines[1:]) == (["name", "answer"], "A", [3])
    assert (table.delimiter, table.decimal_comma) == (delimiter, decimal_comma)


@pytest.mark.parametrize(
    "content",
    [
        "1,-0.5\n1250.5,0\n",
        "1;-0,5\r\n1.250,5;0\r\n;\r\n",
        "sep=;\n1;-0,5\n1 250,5;0\n",
        '"1","-0,5"\n"1250,5","0"\n',
        '1,-50%\n"1,250.5",0\n',
        "State matrix,,\n\n,1,-0.5\n,1250.5,0\nSource: lecture 3\n",
        "first\tsecond\n1\t-1/2\n1250.5\t0",
        ",0,1\n0,1,-0.5\n1,1250.5,0\n",
        "# saved by numpy\n1.0e+00 -5.0e-01\n1.2505e+03 0.0e+00\n",
        "State matrix\n1 -0,5\n1250,5 0\n",
        "1 -0.5;\n1250.5 0;\n",
        "1, -0.5;\n1250.5, 0\n",
        "The plant\n% a comment\nA = [1 -0.5  % first row\n 1250.5 0];\n",
        "```\n[[1, -0.5],\n [1250.5, 0]]\n```\n",
    ],
)
def test_matrix_files(saved, content):
    assert Reader().matrix(read_matrix_file(saved(content)), "A") == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no matrix"),
        ('"""', "holds no matrix"),
        ("x1,x2\n1,2\n3,4\n", "headings or entries"),
        ("1,,2\n3,,4\n", "line 1: column 2 is empty"),
        ("1,2\nNaN,4\n", "line 2: 'NaN'"),
        ("1,2\n#DIV/0!,4\n", "line 2"),
        ("1;02-Jan\n3;4\n", "is a date"),
        ("1\t1,250\n3\t4\n", "decimals or thousands"),
        ("0,5;1.250\n3;4\n", "decimals or thousands"),
        ("1,05\n2,5\n", "mark decimals"),
        ("1,(0.5)\n3,4\n", "negative"),
    ],
)
def test_matrix_files_that_would_need_a_guess(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        Reader().matrix(read_matrix_file(saved(content)), "A")
