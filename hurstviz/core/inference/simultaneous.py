"""A Monte Carlo test of a whole curve, with one band that holds at all of its points together."""

from typing import NamedTuple

import numpy as np

from hurstviz.core.inference.significance import upper_pvalue
from hurstviz.values import Floats


class CurveTest(NamedTuple):
    """The test of a curve against curves simulated under the null hypothesis.

    `scores` are the curve's distances from the simulated mean, in standard deviations. The curve
    leaves the band from `low` to `high` at some point exactly if `pvalue` is significant.
    """

    scores: Floats
    pvalue: float
    low: Floats
    high: Floats


def curve_test(observed: Floats, simulated: Floats, level: float) -> CurveTest:
    """Test a curve by its largest standardised distance from the `simulated` curves' mean.

    `simulated` has a row for each path. The observed curve counts in the mean and the standard
    deviation, so that it is exchangeable with the others and the test is exact.
    """
    curves = np.vstack([observed, simulated])
    centre, spread = curves.mean(axis=0), curves.std(axis=0)
    spread[spread == 0] = 1
    scores = (curves - centre) / spread
    largest = np.abs(scores).max(axis=1)
    rank = int((1 - level) * len(curves) + 1e-9)
    reach = np.sort(largest[1:])[-rank] * spread
    return CurveTest(
        scores[0], upper_pvalue(largest[0], largest[1:]), centre - reach, centre + reach
    )
