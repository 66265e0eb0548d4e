"""Named roots stand in `.expr` for the values that the page gives them."""

import pytest

from dtsym.algebra.field import Field
from dtsym.notation.names import Names
from dtsym.result.stand_ins import with_decimal_roots


@pytest.mark.parametrize(
    ("coefficients", "is_reordered"),
    [([1, 1, 3, 1, 1], True), ([1, 0, 0, 0, -1, -1], False), ([1, 0, 3, 0, 1], False)],
)
def test_each_member_is_the_root_with_its_printed_value(coefficients, is_reordered):
    field = Field()
    family = Names([]).family(field, field.polynomial(map(field, coefficients)), None)
    assert (family.printed_roots != list(family.values.values())) == is_reordered
    for root, printed in zip(family.printed_roots, family.approximations, strict=True):
        assert abs(complex(root.eval_approx(8)) - complex(printed)) < 1e-6
        assert abs(complex(with_decimal_roots(root, 15)) - complex(printed)) < 1e-12
