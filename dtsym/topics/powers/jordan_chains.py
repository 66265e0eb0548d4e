"""Jordan chains, found once for each irreducible factor in the field that holds its root."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd, lcm
from operator import mul

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Domain, Element
from dtsym.algebra.extension import Extension, ground_parts, written_size
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.algebra.row_reduction import null_space, rank_of

Vector = list[Element]


@dataclass(frozen=True)
class Chain:
    """(A - θI)v₁ = 0 and (A - θI)vⱼ = vⱼ₋₁, over K(θ). `duals` are the matching rows of T⁻¹."""

    roots: Roots
    vectors: list[Vector]
    duals: list[Vector]

    def normalised(self) -> "Chain":
        """With 1 as the last entry of the eigenvector that is not zero."""
        return self.divided(next(entry for entry in reversed(self.vectors[0]) if entry))

    def divided(self, by: Element) -> "Chain":
        return Chain(self.roots, _scaled(self.vectors, self.roots.domain.one / by), _scaled(self.duals, by))


def shifted_matrix(A: DomainMatrix, roots: Roots) -> DomainMatrix:
    """A - θI, over K(θ)."""
    rows = [[roots.embed(entry) for entry in row] for row in A.to_list()]
    for at, row in enumerate(rows):
        row[at] -= roots.root
    return matrix_over(rows, roots.domain)


def chains_of(resolvent: Resolvent, roots: Roots) -> list[Chain]:
    """The chains for one eigenvalue, longest first."""
    domain, multiplicity = roots.domain, resolvent.poles.factors[roots]
    if multiplicity == 1:
        # adj(θI - A) has rank one: its columns are eigenvectors and its rows left eigenvectors.
        adjugate = [[roots.evaluate(entry) for entry in row] for row in resolvent.adjugate]
        columns = [list(column) for column in zip(*adjugate, strict=True) if any(column)]
        (vector,) = _smallest([[column] for column in columns], domain)
        row = next(row for row in adjugate if any(row))
        scale = domain.one / sum(map(mul, row, vector), domain.zero)
        return [Chain(roots, [vector], _scaled([row], scale))]
    powers = [shifted_matrix(resolvent.matrix, roots)]
    kernels = [null_space(powers[0]).to_list()]
    while len(kernels[-1]) < multiplicity:
        powers.append(powers[-1].matmul(powers[0]))
        kernels.append(null_space(powers[-1]).to_list())
    chains = _chains(powers, kernels, domain)
    left = null_space(powers[-1].transpose())
    right = matrix_over([vector for chain in chains for vector in chain], domain).transpose()
    duals = iter(left.matmul(right).inv().matmul(left).to_list())
    return [Chain(roots, chain, [next(duals) for _ in chain]) for chain in chains]


def are_chains_of(resolvent: Resolvent, by_eigenvalue: Iterable[list[Chain]]) -> bool:
    return all(_are_jordan_chains(resolvent, chains) for chains in by_eigenvalue)


def _are_jordan_chains(resolvent: Resolvent, chains: list[Chain]) -> bool:
    """Whether A - θI moves each vector down its chain and each dual up, and the duals invert the vectors."""
    roots = chains[0].roots
    domain, shifted = roots.domain, shifted_matrix(resolvent.matrix, roots)
    zero = [domain.zero] * resolvent.size
    vectors = matrix_over([vector for chain in chains for vector in chain.vectors], domain)
    duals = matrix_over([dual for chain in chains for dual in chain.duals], domain)
    lowered = [vector for chain in chains for vector in (zero, *chain.vectors[:-1])]
    raised = [dual for chain in chains for dual in (*chain.duals[1:], zero)]
    identity = shifted.eye(resolvent.poles.factors[roots], domain).to_list()
    return bool(
        vectors.matmul(shifted.transpose()).to_list() == lowered
        and duals.matmul(shifted).to_list() == raised
        and duals.matmul(vectors.transpose()).to_list() == identity
    )


def matrix_over(rows: list[Vector], domain: Domain) -> DomainMatrix:
    return DomainMatrix(rows, (len(rows), len(rows[0])), domain)


def _chains(powers: list[DomainMatrix], kernels: list[list[Vector]], domain: Domain) -> list[list[Vector]]:
    """From the longest down, keep each chain whose eigenvector is independent of those already kept."""
    chains: list[list[Vector]] = []
    for length in range(len(powers), 0, -1):
        candidates = []
        for top in kernels[length - 1]:
            column = matrix_over([top], domain).transpose()
            images = [power.matmul(column).to_list_flat() for power in reversed(powers[: length - 1])]
            if any((chain := [*images, top])[0]):
                candidates.append(_smallest([chain], domain))
        for chain in sorted(candidates, key=lambda chain: _size(chain, domain)):
            eigenvectors = [each[0] for each in (*chains, chain)]
            if rank_of(matrix_over(eigenvectors, domain)) > len(chains):
                chains.append(chain)
    return chains


def _size(chain: list[Vector], domain: Domain) -> int:
    return sum(written_size(entry, domain) for vector in chain for entry in vector)


def _smallest(multiples: list[list[Vector]], domain: Domain) -> list[Vector]:
    """The shortest way to write a chain, given some multiples of it."""
    chain = min(multiples, key=lambda each: _size(each, domain))
    pivots = [entry for entry in chain[0] if entry]
    is_cheap = not isinstance(domain, Extension) or domain.degree <= 4
    scales = [domain.one / pivot for pivot in (pivots[0], pivots[-1])] if is_cheap else []
    forms = (_cleared(_scaled(chain, scale), domain) for scale in [*scales, domain.one])
    return min(forms, key=lambda form: _size(form, domain))


def _scaled(chain: list[Vector], factor: Element) -> list[Vector]:
    return [[entry * factor for entry in vector] for vector in chain]


def _cleared(chain: list[Vector], domain: Domain) -> list[Vector]:
    """With no denominators and no common whole factor."""
    parts = [part for vector in chain for entry in vector for part in ground_parts(entry, domain).values()]
    if QQ.of_type(parts[0]):
        return _scaled(
            chain, domain(lcm(*(p.denominator for p in parts)), gcd(*(p.numerator for p in parts)))
        )
    tops, _, _ = parts[0].domain.over_one_bottom(parts)
    first = parts[0].domain.reduced(tops[0], gcd(*(c for top in tops for c in top.values())), {})
    return _scaled(chain, _embedded(first / parts[0], domain))


def _embedded(element: Element, domain: Domain) -> Element:
    return domain.embed(_embedded(element, domain.base)) if isinstance(domain, Extension) else element
