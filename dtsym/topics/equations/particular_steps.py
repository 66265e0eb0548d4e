"""The steps to a particular solution: trial form, substitution, and matching coefficients."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Mode, Sequence, particular_mode
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.nodes import Group, Math, Sample, equals, listing, plus, power, times
from dtsym.notation.root_forms import ComplexPair
from dtsym.notation.writer import Basis
from dtsym.result.root_steps import root_values
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.equations.general_solution import General
from dtsym.topics.equations.working import coefficient

_MOST_SUBSTITUTED = 8  # terms; a longer substitution is shown only after collecting


def particular_step(
    general: General, which: int, name: str, k: sp.Symbol, letters: Iterator[sp.Symbol]
) -> Step:
    forcing, writer = general.forcings[which], general.writer
    lasting = {mode.roots: mode for mode in forcing.modes if mode.onset is None}
    later = forcing - Sequence(general.field, lasting.values())
    modes = [lasting[roots] for roots in writer.ordered(lasting)]
    count = len(modes) + bool(later.breaks)
    labels = [Sample(f"{name}_p{n if count > 1 else ''}", k) for n in range(1, count + 1)]
    parts = [
        step(_kind_of(general, mode), *_trial(general, mode, letters, label))
        for mode, label in zip(modes, labels, strict=False)
    ]
    total = writer.as_it_stands(general.particular[which].seen_from(general.system.start))
    if later.breaks:
        kind = "The switched terms" if later.modes else "The impulse" + "s" * (len(later.impulses) > 1)
        parts.append(step(kind, *_from_rest(general, later, labels[-1] if count > 1 else None)))
    if count == 1:
        closing = say("The particular solution is")
        return step("Particular solution", *parts[0].content, closing, equals(labels[0], total))
    opening = say("The equation is linear, so each term of the forcing is treated by itself.")
    whole = equals(Sample(f"{name}_p", k), plus(*labels), total)
    return step("Particular solution", opening, *parts, step("Their sum", say("Adding the parts,"), whole))


def _kind_of(general: General, mode: Mode) -> str:
    if mode.roots.is_one:
        return "The polynomial" if mode.amplitude.degree else "The constant"
    return "The sinusoid" if general.writer.form(mode.roots).shapes[0].wave else "The power"


def _trial(general: General, mode: Mode, letters: Iterator[sp.Symbol], label: Math) -> Iterator[Block]:
    writer, roots, degree = general.writer, mode.roots, mode.amplitude.degree
    resonance, solved = general.poles.factors.get(roots, 0), particular_mode(general.operator, mode)
    forcing = writer.as_it_stands(Sequence(general.field, [mode]))
    functions = writer.basis(roots, range(degree + resonance, resonance - 1, -1))
    unknowns = [next(letters) for _ in functions]
    trial = plus(*(times(c, writer.function(basis)) for c, basis in zip(unknowns, functions, strict=True)))
    if resonance:
        clash = "its base {} is a characteristic root"
        if roots.degree > 1:
            clash = "its bases {} are characteristic roots"
        repeated = f" of multiplicity {resonance}" if resonance > 1 else ""
        yield say(
            f"The forcing {{}} is in resonance: {clash}{repeated}. "
            "So the usual trial form is multiplied by {}:",
            forcing,
            root_values(writer, roots),
            power(writer.index, resonance),
        )
    else:
        yield say("For the forcing {} we try a solution of the same form:", forcing)
    yield equals(label, trial)
    targets = writer.basis(roots, range(degree, -1, -1))
    images = [_image(general, basis, targets) for basis in functions]
    sides = [
        added(
            (Term(image[at], 1, c) for image, c in zip(images, unknowns, strict=True)),
            writer.notation,
            positive_first=False,
        )
        for at in range(len(targets))
    ]
    left = plus(*(times(side, writer.function(target)) for side, target in zip(sides, targets, strict=True)))
    matched = [
        equals(side, written(coefficient(target, mode), writer.notation))
        for side, target in zip(sides, targets, strict=True)
    ]
    working: list[Block] = [
        say("Substituting it into the equation and collecting terms gives"),
        equals(left, forcing),
    ]
    if len(functions) * len(general.operator) <= _MOST_SUBSTITUTED:
        working = [
            say("Substituting it into the equation gives"),
            equals(_substituted(general, unknowns, functions), forcing),
            *([say("which collects to"), working[1]] if len(targets) > 1 else []),
        ]
        if len(targets) == 1 and sides != unknowns:
            working += [say("that is,"), *matched]
    if len(targets) > 1:
        working += [say("Matching the coefficients on the two sides,"), listing(*matched)]
    yield routine(*working)
    values = (written(coefficient(basis, solved), writer.notation) for basis in functions)
    yield say(
        "The equation holds for {}.",
        listing(*(equals(c, value) for c, value in zip(unknowns, values, strict=True))),
    )


def _substituted(general: General, unknowns: list[sp.Symbol], functions: list[Basis]) -> Math:
    """The left side with the trial form in each term, and nothing multiplied out."""
    writer, terms = general.writer, []
    for shift in sorted(general.operator, reverse=True):
        pairs = zip(unknowns, functions, strict=True)
        trial = plus(*(times(c, writer.function(basis, writer.index + shift)) for c, basis in pairs))
        weight = general.field.product(general.operator[shift])
        terms.append(times(written(weight, writer.notation), Group(trial) if len(unknowns) > 1 else trial))
    return plus(*terms)


def _image(general: General, basis: Basis, targets: list[Basis]) -> list[Product]:
    """The coefficients of the `targets` in the operator applied to one trial function."""
    roots, field = basis.roots, general.field
    form = general.writer.form(roots)
    # A mode whose share of this function is not zero; a wave's mode must hold no share of its partner.
    seed = roots.domain.one
    if basis.shape.wave == "cos" and isinstance(form, ComplexPair):
        seed = roots.root - roots.embed(form.centre)
    mode = Mode(roots, Polynomial([seed], roots.domain).raised(basis.degree))
    image = next(iter(Sequence(field, [mode]).operated_on(general.operator).modes), None)
    scale = coefficient(basis, mode)
    return [
        _tidy(coefficient(target, image) / scale)
        if target.shape is basis.shape or basis.shape.wave
        else Product(sp.S.Zero)
        for target in targets
    ]


def _tidy(product: Product) -> Product:
    """Surds in a quotient of coefficients multiply out: √3·√3 is 3."""
    return Product.of(product.expr) if all(not base.is_Add for base in product.powers) else product


def _from_rest(general: General, later: Sequence, label: Math | None) -> Iterator[Block]:
    writer, field = general.writer, general.field
    name = writer.names.unused("g", "h", "w").name
    when = "switches on later" if later.modes else "acts only at single indices"
    yield say(
        f"The forcing {{}} {when}. We take the solution that is zero until then.",
        writer.as_it_stands(later),
    )
    if later.impulses:
        yield say(
            "For a unit impulse at 0, that is the homogeneous solution which is zero "
            "before index {} and equals {} there:",
            max(general.operator),
            writer.constant(field.one / general.characteristic.leading),
        )
        yield equals(Sample(name, writer.index), writer.as_it_stands(general.impulse_response))
        shifted = [
            Term(field.product(h), 1, Sample(name, writer.index - at)) for at, h in later.impulses.items()
        ]
        subject = "This impulse contributes" if len(shifted) == 1 else "These impulses contribute"
        yield say(subject + " {}.", added(shifted, writer.notation))
    for mode in later.modes:
        lasting = Sequence(field, [particular_mode(general.operator, mode).with_onset(None)])
        yield say(
            "From {} on, the trial form for {} gives {}. "
            "To this we add the homogeneous solution that makes it start from rest.",
            equals(writer.index, mode.origin),
            writer.as_it_stands(Sequence(field, [mode.with_onset(None)])),
            writer.as_it_stands(lasting),
        )
        if len(later.modes) + len(later.impulses) > 1:
            yield writer.as_it_stands(general.particular_solution(Sequence(field, [mode])))
    if label is not None:
        yield equals(label, writer.as_it_stands(general.particular_solution(later)))
