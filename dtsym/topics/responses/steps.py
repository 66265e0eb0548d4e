"""The steps of a state response: the Jordan form, the free part, the sums, and the forced part."""

from collections.abc import Iterable, Iterator

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.models.chains import relabelled
from dtsym.models.state_equations import relettered
from dtsym.notation.matrices import matrix_product, product_matrix, scalar_or_matrix, sequence_matrix
from dtsym.notation.names import A, B, C, D, I, J, transformation_letter
from dtsym.notation.nodes import (
    Math,
    Power,
    Sample,
    call,
    equals,
    minus,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.result.geometric_rules import rules
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.cayley_hamilton_steps import cayley_hamilton_steps
from dtsym.topics.powers.decomposition import Decomposition
from dtsym.topics.powers.jordan_steps import decomposition_steps
from dtsym.topics.powers.power_notation import written_power
from dtsym.topics.powers.residue_steps import is_unwieldy, residue_steps
from dtsym.topics.powers.resolvent_steps import transform_variable
from dtsym.topics.powers.steps import jordan_power, jordan_power_step
from dtsym.topics.responses.modal_sum_steps import convolution_sum, modal_sums, sum_counter, sums_of_modes
from dtsym.topics.responses.problem import ResponseProblem, TransitionProblem
from dtsym.topics.responses.state_transform_steps import response_steps_by_z
from dtsym.topics.responses.working import Trajectory

_MOST_REPEATED = 6  # terms of the forced response that are worth writing out again


def response_steps(
    problem: ResponseProblem, working: Trajectory, writer: Writer, formulas: list[Math]
) -> Iterator[Step]:
    """`formulas` are those of the answer: the state first, if it is shown, and the output last."""
    if problem.starts_at_rest and not problem.is_driven:
        yield step("The response", say("With no input and a zero initial state, the state stays at zero."))
        return
    if problem.method == "z":
        yield from response_steps_by_z(problem, working, writer, formulas[0])
    else:
        yield _formula_step(problem, writer)
        is_by_modes = problem.method == "jordan" and not is_unwieldy(working.resolvent)
        yield from (_by_jordan_form if is_by_modes else _by_powers)(problem, working, writer)
    if working.unspecified:
        yield _unspecified_step(problem, working, writer)
    if problem.is_driven and not problem.starts_at_rest and (problem.method != "z" or working.unspecified):
        yield _state_step(problem, working, writer, formulas[0])
    if problem.C is not None and (problem.method != "z" or problem.kind == "response"):
        yield _output_step(problem, formulas[-1])


def _by_powers(problem: ResponseProblem, working: Trajectory, writer: Writer) -> Iterator[Step]:
    """From A^k as a whole, where no eigenvectors are found."""
    k = _exponent(problem, writer)
    products: list[Math] = []
    if problem.method == "cayley-hamilton":
        rows, own = working.resolvent.powers_times(), writer.in_terms_of(k)
        yield from cayley_hamilton_steps(working.resolvent, own, written_power(own, rows))
        products = [times(written_power(writer, rows), problem.x0)]
    else:
        yield from residue_steps(working.resolvent, writer, k)
    if not problem.starts_at_rest:
        yield _free_step(problem, working, writer, products)
    if working.has_known_input:
        yield _summed_step(problem, working, writer)


def _summed_step(problem: ResponseProblem, working: Trajectory, writer: Writer) -> Step:
    """The forced response from the weights A^k·B, without a sum for each mode."""
    j, k = sum_counter(writer), _exponent(problem, writer)
    if (level := working.equilibrium()) is not None:
        return _settling_step(problem, working, writer, level)
    weights = sequence_matrix(writer.in_terms_of(k), working.powers_times(problem.B))
    way: list[Block] = [
        say("For each eigenvalue the sum is a geometric one, or a derivative of one. Together they give")
    ]
    if problem.kind == "impulse response":
        way = [say("The impulse keeps only the term {}, which delays the weights by one step:", equals(j, 0))]
    elif sums := sums_of_modes(problem, working, writer):
        way = [routine(*sums), say("Summed mode by mode, the forced response is")]
    return step(
        "The forced response",
        routine(say("The weights in the sum are"), equals(times(Power(A, k), B), weights)),
        *way,
        equals(
            convolution_sum(problem, writer, A, B, Sample("u", j)), sequence_matrix(writer, working.forced)
        ),
    )


def _settling_step(
    problem: ResponseProblem, working: Trajectory, writer: Writer, level: DomainMatrix
) -> Step:
    """For a constant input, which has the equilibrium `level`."""
    field, j, rest = writer.field, sum_counter(writer), writer.names.unused("x_e", "x_s", "x_c")
    total, gap = convolution_sum(problem, writer, A, B, Sample("u", j)), plus(I, minus(A))
    powers, values = Power(A, writer.index), field.matrix_expr(level)
    return step(
        "The forced response",
        say("The input is constant, and 1 is not an eigenvalue, so the state has the equilibrium"),
        equals(rest, times(Power(gap, -1), B, Sample("u", problem.k0)), scalar_or_matrix(values)),
        say("The sum is a geometric one in {}, and comes to {}.", A, times(plus(I, minus(powers)), rest)),
        routine(
            say("The powers of {} give", A),
            equals(times(powers, rest), sequence_matrix(writer, working.resolvent.powers_times(level))),
        ),
        say("Therefore"),
        equals(total, plus(rest, minus(times(powers, rest))), sequence_matrix(writer, working.forced)),
    )


def _exponent(problem: ResponseProblem, writer: Writer) -> sp.Symbol:
    return writer.names.unused("m", "p") if problem.k0 else problem.index


def _by_jordan_form(problem: ResponseProblem, working: Trajectory, writer: Writer) -> Iterator[Step]:
    decomposition = Decomposition(working.resolvent, writer, "rounded")
    if not decomposition.is_identity:
        yield from decomposition_steps(decomposition)
    yield jordan_power_step(decomposition, _exponent(problem, writer))
    if not problem.starts_at_rest:
        yield _free_step(problem, working, writer, _free_products(problem, decomposition))
    if working.has_known_input and problem.kind == "impulse response":
        yield _impulse_step(problem, working, decomposition)
    elif working.has_known_input and writer.notation.rounded_forms and not decomposition.is_split:
        yield _summed_step(problem, working, writer)
    elif working.has_known_input:
        yield from _forced_steps(problem, working, decomposition)


def _state_step(problem: ResponseProblem, working: Trajectory, writer: Writer, state: Math) -> Step:
    terms = sum(mode.order for row in working.forced for entry in row for mode in entry.modes)
    both = plus(sequence_matrix(writer, working.free), sequence_matrix(writer, working.forced))
    parts = [both] if terms <= _MOST_REPEATED and not working.unspecified else []
    return step(
        "The state",
        say("The state is the sum of the free and the forced response, collected by mode."),
        equals(Sample("x", problem.index), *parts, state),
    )


def _output_step(problem: ResponseProblem, output: Math) -> Step:
    x, u = Sample("x", problem.index), Sample("u", problem.index)
    driven = u if problem.is_driven and problem.has_feedthrough else 0
    gains = (scalar_or_matrix(each) for each in (problem.matrices.output, problem.D))
    in_numbers = plus(*map(times, gains, (x, driven)))
    return step(
        "The output",
        say("The output equation gives"),
        equals(problem.label, plus(times(C, x), times(D, driven)), in_numbers, output),
    )


def _formula_step(problem: ResponseProblem, writer: Writer) -> Step:
    free = 0 if problem.starts_at_rest else times(Power(A, writer.index), Sample("x", problem.k0))
    forced = (
        convolution_sum(problem, writer, A, B, Sample("u", sum_counter(writer))) if problem.is_driven else 0
    )
    setting = None
    if problem.kind != "response":
        signal = Sample("delta" if problem.kind == "impulse response" else "step", problem.index)
        each = " Each column below is the response to one input." if problem.u.cols > 1 else ""
        setting = say(f"The system starts at rest, with the input {{}}.{each}", signal)
    return step(
        "The solution formula",
        setting,
        say("Applying the state equation again and again gives"),
        equals(Sample("x", problem.index), plus(free, forced)),
        say("So we need the powers of {}.", A),
    )


def _in_modal_basis(decomposition: Decomposition, matrix: sp.ImmutableMatrix) -> Math:
    """T⁻¹ times a constant matrix."""
    field = decomposition.writer.field
    return product_matrix(
        decomposition.inverse_times(field.matrix(matrix).to_list()), decomposition.writer.notation
    )


def _free_products(problem: ResponseProblem, decomposition: Decomposition) -> list[Math]:
    """A^k·x(0) by the Jordan form, in letters and then in numbers."""
    time, T = decomposition.writer.index, transformation_letter(decomposition.writer.names)
    powers = jordan_power(decomposition, time)
    if decomposition.is_identity:
        return [times(powers, problem.x0)]
    modal = _in_modal_basis(decomposition, problem.x0)
    in_letters = times(T, Power(J, time), power(T, -1), Sample("x", problem.k0))
    return [in_letters, matrix_product(decomposition.T, powers, modal)]


def _free_step(problem: ResponseProblem, working: Trajectory, writer: Writer, products: list[Math]) -> Step:
    free = times(Power(A, writer.index), Sample("x", problem.k0))
    return step(
        "The free response",
        say("The initial state alone gives"),
        equals(free, *products, sequence_matrix(writer, working.free)),
    )


def _through_modes(decomposition: Decomposition, middle: Math, modal: Math) -> Math:
    """T·middle·modal, with T left out if it is the identity."""
    outer = [] if decomposition.is_identity else [decomposition.T]
    return matrix_product(*outer, middle, modal)


def _impulse_step(problem: ResponseProblem, working: Trajectory, decomposition: Decomposition) -> Step:
    writer, k = decomposition.writer, problem.index
    j, modal = sum_counter(writer), _in_modal_basis(decomposition, problem.B)
    product = _through_modes(decomposition, jordan_power(decomposition, k - 1), modal)
    return step(
        "The forced response",
        say("The impulse keeps only the term {} of the sum. So for {},", equals(j, 0), relation(k, "≥", 1)),
        equals(Sample("x", k), times(Power(A, k - 1), B), product),
        say("and with {},", equals(Sample("x", 0), 0)),
        equals(Sample("x", k), sequence_matrix(writer, working.forced)),
    )


def _forced_steps(
    problem: ResponseProblem, working: Trajectory, decomposition: Decomposition
) -> Iterator[Step]:
    writer = decomposition.writer
    j, T = sum_counter(writer), transformation_letter(writer.names)
    u = Sample("u", j)
    total = convolution_sum(problem, writer, A, B, u)
    gains = working.gains_by_signal()
    letters = writer.names.numbered(len(gains), "S", "G")
    names = [Sample(letter.name, problem.index) for letter in letters]
    sums = modal_sums(problem, decomposition, list(gains))
    content: list[Block] = []
    if not decomposition.is_identity:
        content += [
            say(
                "The matrices {} and {} do not depend on {}, so only the powers of {} are left to sum.",
                T,
                power(T, -1),
                j,
                J,
            ),
            equals(total, times(T, convolution_sum(problem, writer, J, power(T, -1), B, u))),
        ]
    modes = [mode for each in sums for mode in each.summed_modes]
    content.append(routine(*rules(sums[0].writer, modes, j)))
    for each, name in zip(sums, names, strict=True):
        content += each.lines(name)
    yield step("The sums", *content)
    products = [
        _through_modes(decomposition, name, _in_modal_basis(decomposition, gain))
        for name, gain in zip(names, gains.values(), strict=True)
    ]
    is_modal = len(names) == 1 == problem.B.cols and not decomposition.is_identity
    in_letters = [times(T, names[0], power(T, -1), B)] if is_modal else []
    yield step(
        "The forced response",
        say("Putting this back into the sum and multiplying out,"),
        equals(total, *in_letters, plus(*products), sequence_matrix(writer, working.forced)),
    )


def _unspecified_step(problem: ResponseProblem, working: Trajectory, writer: Writer) -> Step:
    kernel = working.powers_times(problem.B)
    m = writer.names.unused("m", "p")
    return step(
        "The forced response",
        say("With no closed form for the input, the sum has to stay. Its weights are"),
        equals(times(Power(A, m), B), sequence_matrix(writer.in_terms_of(m), kernel)),
        say("with {}.", equals(m, problem.index - 1 - sum_counter(writer))),
    )


def transition_steps(
    problem: TransitionProblem, power_steps: Iterable[Step], writer: Writer
) -> Iterable[Step]:
    k, k0, z = problem.index, problem.k0, transform_variable(writer)
    opening = step(
        "The transition matrix",
        say(
            "Each step multiplies the state by {}, so {} with",
            A,
            equals(Sample("x", k), times(problem.label, Sample("x", k0))),
        ),
        equals(problem.label, Power(A, k - k0)),
        say("We find {}, and then write {} for {}.", Power(A, k), k - k0, k) if k0 != 0 else None,
    )
    steps = relabelled((opening, *power_steps), call("Phi", z), call(problem.name, z))
    return [relettered(each, problem.lettering) for each in steps]
