"""Writing a matrix that is too large for the page entry by entry."""

from collections.abc import Callable, Iterable

from dtsym.notation.nodes import Call, Grid, Listing, Math, Relation, Sample, Sign, Words
from dtsym.render.formulas.atoms import Fence, Name, Numeral, Subscripted, descendants, rebuilt
from dtsym.render.formulas.spelling import is_letter, spelling

_LARGEST_NAME = 8  # nodes in a left side that can be repeated for each entry


def matrices_in(node: Math) -> list[Grid]:
    """The outermost ones. Their entries, which are most of the tree, are not searched."""
    return [part for part in descendants(node, ("rows",)) if isinstance(part, Grid)]


def first_that_fits(
    forms: Iterable[Math], fits: Callable[[Math], bool], is_oversize: Callable[[Math], bool]
) -> Math:
    """Failing one that fits a line, the first that can be broken without taking a matrix apart."""
    passed = []
    for form in forms:  # Each is prepared only when it is reached.
        if fits(form):
            return form
        passed.append(form)
    return next((form for form in passed if not any(map(is_oversize, matrices_in(form)))), passed[0])


def without_oversize(node: Math, is_oversize: Callable[[Grid], bool]) -> list[Math]:
    """Formulas to display in turn: `node` with its oversize matrices named, and then their entries."""
    large = [part for part in matrices_in(node) if is_oversize(part)]
    if not large:
        return [node]
    first, *rest = node.parts if isinstance(node, Listing) else (node,)
    match first:
        case Grid() if first in large:
            return without_oversize(Listing((*_entries(_free_letter(node), "=", first), *rest)), is_oversize)
        case Relation((left, Grid() as matrix), (sign,)) if matrix in large and _is_short(left):
            return without_oversize(Listing((*_entries(left, sign, matrix), *rest)), is_oversize)
        case Relation((left, *_, Grid() as matrix) as sides, signs) if (
            len(sides) > 2 and all(part == matrix for part in large) and _is_short(left) and not rest
        ):
            entries = without_oversize(Listing(_entries(left, signs[-1], matrix)), is_oversize)
            return [Relation(sides[:-1], signs[:-1]), Words("with the entries"), *entries]
    letter = _free_letter(node)
    names: dict[Grid, Math] = {}
    are_several = any(part != large[0] for part in large)

    def named(part: Math) -> Math:
        if isinstance(part, Grid) and part in large:
            return names.setdefault(part, Name(f"{letter.text}_{len(names) + 1}") if are_several else letter)
        return rebuilt(part, named)

    formulas = [named(node)]
    for matrix, name in names.items():
        formulas.append(Words("where" if len(formulas) == 1 else "and"))
        formulas += without_oversize(Listing(_entries(name, "=", matrix)), is_oversize)
    return formulas


def _is_short(node: Math) -> bool:
    parts = list(descendants(node))
    return len(parts) <= _LARGEST_NAME and not any(isinstance(part, Grid) for part in parts)


def _free_letter(node: Math) -> Name:
    names = (getattr(part, "text", "") or getattr(part, "name", "") for part in descendants(node))
    used = {spelling(name).stem for name in names}
    return Name(next((letter for letter in "MNPQRW" if letter not in used), "Matrix"))


def _entries(name: Math, sign: Sign, matrix: Grid) -> tuple[Math, ...]:
    """x_1(k) = …, x_2(k) = … or [A^k]_11 = …, one statement for each entry."""
    is_column = all(len(row) == 1 for row in matrix.rows)
    comma = "," if max(len(matrix.rows), *map(len, matrix.rows)) > 9 else ""

    def label(place: str) -> Math:
        match name:
            case Name(text) if text.isalpha():
                return Name(f"{text}_{place}")
            case Sample(text, index) if text.isalpha():
                return Sample(f"{text}_{place}", index)
            case Call(text, arguments) if is_letter(text) and text.isalpha():
                return Call(f"{text}_{place}", arguments)
        return Subscripted(Fence("[", name, "]"), Numeral(place))

    return tuple(
        Relation((label(str(down) if is_column else f"{down}{comma}{across}"), entry), (sign,))
        for down, row in enumerate(matrix.rows, 1)
        for across, entry in enumerate(row, 1)
    )
