import cmath
import math
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest

from dtsym.notation.choices import Notation
from dtsym.render import FrequencyPlot, PoleZeroMap, Series, StemPlot
from dtsym.render.pictures.loop_figures import LocusPlot
from dtsym.render.pictures.svg_plots import inline_svg


def stems(*heights, label="y"):
    return StemPlot((Series(label, tuple(range(len(heights))), heights),))


def drawn(figure):
    return fromstring(inline_svg(figure, Notation(), 400))


def test_stems_stand_in_proportion_and_a_label_stays_text():
    picture = drawn(stems(0, 1, -2, math.inf, label="<b>"))
    zero, one, minus_two = (float(dot.get("cy")) for dot in picture.iter("circle"))
    assert one < zero and minus_two - zero == pytest.approx(2 * (zero - one), abs=0.3)
    assert "<b>" in picture.itertext()


@pytest.mark.parametrize(
    "figure",
    [
        stems(0),
        stems(1e299, -1e299, 1e308),
        stems(5e-324, 0),
        FrequencyPlot((0, 1, 3), (0, 0, 0), decibels=True),
        PoleZeroMap(((1e305, 2),), region=(0.5, math.inf)),
        LocusPlot((), top=(1,), bottom=(2,)),
    ],
)
def test_extreme_values_are_drawn_with_finite_coordinates(figure):
    values = " ".join(value for element in drawn(figure).iter() for value in element.attrib.values())
    assert "nan" not in values and "inf" not in values


@pytest.mark.parametrize(
    ("top", "bottom"), [((1, 0.5), (1, -1.5, 0.5)), ((1,), (1, -3, 3, -1)), ((-1, 0, 0.25), (1, 0.2, -0.8))]
)
def test_each_row_of_a_locus_holds_all_the_roots_for_one_gain(top, bottom):
    rows = zip(*LocusPlot((), top=top, bottom=bottom).branches(), strict=True)
    middle = [row for row in rows if all(map(cmath.isfinite, row))][300::10]
    assert len(middle) > 10
    for row in middle:
        gain = -np.polyval(bottom, row[0]) / np.polyval(top, row[0])
        assert gain.real > 0 and abs(gain.imag) < 1e-3 * gain.real
        for root in np.roots(np.polyadd(bottom, gain.real * np.array(top))):
            assert min(abs(root - each) for each in row) < 1e-4
