"""The thresholds and penalties of model selection, each with the reason for its value.

L is the length of the series. Only the details of numerical searches, such as starting grids, are
defined elsewhere, beside their code.
"""

import math

# Grades of evidence. ΔBIC is the lowest BIC without long memory minus the lowest BIC with it.

# Kass and Raftery (1995) call a difference of 2 positive evidence.
POSITIVE_EVIDENCE = 2.0
# Short memory is the default hypothesis, so a smaller difference counts as evidence for it.
EVIDENCE_AGAINST = -1.0
# In a series shorter than this, even H = 0.85 is hardly ever detected.
FEWEST_VALUES = 100


def strong_evidence(length: int, level: float = 0.95) -> float:
    """Return the BIC difference above which the evidence for long memory counts as strong.

    The threshold is ln L + 1 at the 95% level, where L is the `length` of the series. Fractional
    noise has one parameter fewer than the ARMA(1,1) that mimics it, which gives it an advantage of
    ln L − 1 in BIC. The threshold cancels that advantage and adds the usual 2 for positive
    evidence. A likelihood ratio k times as large is misleading about k times less often, so another
    `level` adds 2 ln(0.05 / (1 − level)). The result is never below 2.
    """
    stricter = 2 * math.log(0.05 / (1 - level))
    return max(POSITIVE_EVIDENCE, math.log(length) + 1 + stricter)


# Penalties. BIC charges ln L for a parameter.

# In a very short series ln L is too small to keep out spurious parameters. This floor is ln 90.
LEAST_PENALTY = 4.5
# The first two parameters of a noise model each get a discount, because short memory with one or
# two parameters is common and must be detected where it is present.
COMMON_PARAMETERS, COMMON_DISCOUNT = 2, 1.0
# Each further parameter costs this much extra, since the best of many rich models overfits. So do
# fractional Brownian motion and a fit with H ≤ 0: each must clearly beat the more usual model that
# it resembles.
RARE_SURCHARGE = 3.0
# The penalties for change points, in units of ln L. The first has two parameters, a size and a
# date. Further ones cost as in the modified BIC of Zhang and Siegmund (2007); otherwise a step
# function could explain any long memory.
FIRST_CHANGE_POINT, FURTHER_CHANGE_POINT = 2, 3
# The extra penalty for a sinusoid whose period was searched for. In white noise, the best of all
# periods lowers the deviance by more than 2 ln L plus this about once in a hundred series.
PERIOD_SEARCH = 10.0

# The noise models.

# An AR root near 1 can mimic any d, so a fractional model keeps 1 − Σφ above this, where Σφ is the
# sum of its AR coefficients.
MIN_ONE_MINUS_AR_SUM = 0.2

# The deterministic part.

# A higher degree, or more change points, could follow any slow swing of long memory.
MAX_TREND_DEGREE, MAX_CHANGE_POINTS = 3, 10
# A level must last this many values, and this share of the series, or it is an outlier.
SHORTEST_SEGMENT, SHORTEST_SEGMENT_SHARE = 5, 0.01
# A deterministic part that trails the best by this much BIC under the simple noise models does not
# catch up under the richer ones, so those are not fitted to it.
OUT_OF_REACH = 14.0
# The day, the week and the year, in days. They are tried first, without the penalty for a search.
CALENDAR_PERIODS = (1.0, 7.0, 365.25)
# A drifting season gives spectral peaks next to its own. A period within this relative distance of
# a calendar period is reported as that calendar period.
CALENDAR_TOLERANCE = 0.01
# A cycle of varying amplitude gives side peaks. Periods within this relative distance of each other
# are reported as one cycle.
SAME_CYCLE = 0.2
# Enough harmonics to describe a year month by month, or a day hour by hour.
MAX_HARMONICS = 12
# A cycle that repeats fewer times than this within the series is treated as a trend.
FEWEST_TURNS = 2.5
# A cycle that repeats fewer times than this could be a swing of long memory, so models are fitted
# both with and without it.
SLOW_TURNS = 20
# A component with less than this share of the noise's variance cannot be seen in a plot, and is not
# reported. Such a cycle is not even fitted if its period is under SHORT_PERIOD values, since it
# then does not affect the low frequencies.
LEAST_VARIANCE_SHARE, SHORT_PERIOD = 0.015, 30
# A periodogram peak with this share of the variance is tried as a sinusoid even if it does not
# stand out from the fitted noise spectrum.
DOMINANT_LINE = 0.3
# An irregular cycle is a peak of the noise's spectrum this many times as high as both its sides.
PEAK_RATIO = 2.0

# Corrections for series that violate the assumptions of a Gaussian likelihood.

# Beyond these limits plus two standard errors, a few large values would dominate the fit, so the
# values are replaced by scores based on their ranks.
MAX_SKEWNESS, MAX_EXCESS_KURTOSIS = 0.5, 1.0
# Values crowd against a lower bound, as absolute returns do, if their lower half spans less than
# this share of their upper half. The share is 0.43 for the half-normal, and 1 for the normal.
FLOOR_RATIO = 0.55
# Values that crowd in that way count as mostly observation noise if no autocorrelation reaches
# this.
NOISY_AUTOCORRELATION = 0.3
# The number of lags that these checks examine: a month of trading days.
LAGS = 20
# A series is smooth, as an interpolated one is, if the lag-one autocorrelation of its differences
# is above SMOOTH_STEPS. It is then subsampled until that is below ROUGH_STEPS.
SMOOTH_STEPS, ROUGH_STEPS = 0.6, 0.2
# Volatility clustering is established if the variance inflation factor exceeds this by more than
# its sampling error.
CLUSTERING_INFLATION = 1.05

# Goodness of fit.

# No model is exact, so in a long series each bin of the periodogram may be off by this share.
MODEL_TOLERANCE = 0.15
# The periodogram is hardly ever this many standard errors from a correct model.
MAX_MISFIT = 4.5

# The confidence interval for H. It must cover models that BIC would discard, so it charges only
# AIC's 2 for each of the first two parameters besides H. The penalty of a deterministic part is
# raised instead, since a spurious trend or change point biases H downwards.
INTERVAL_PENALTY, INTERVAL_DETERMINISTIC_FACTOR = 2.0, 1.25
# An interval this wide has room for both white noise and a random walk, so it does not identify H.
UNINFORMATIVE_WIDTH = 1.0
# Memory up to this H is called weak. An interval that reaches further leaves room for long memory.
WEAK_MEMORY = 0.7

# Unit roots.

# Below this lag-one autocorrelation no unit root is looked for, unless the series is very short.
PERSISTENT = 0.7
# Critical values of the augmented Dickey–Fuller test with a constant, at 5% and at 0.1%. The second
# applies to a series that could be a price: at 5%, many among hundreds of prices would be rejected
# by chance.
DICKEY_FULLER, DICKEY_FULLER_FOR_PRICES = -2.86, -4.1
# Where the lag-one autocorrelation already rejects a random walk, a non-stationary model must win
# by this much BIC.
UNIT_ROOT_OVERTURNS = 5.0
# Numbers without a name or dates that look like a random walk are nearly always a price or a
# simulated path, so a stationary model must win by this much BIC. For a true random walk that
# happens about once in a thousand.
PATH_OVERTURNED = 12.0
# A positive series is differenced without logarithms only if the elasticity of its step size with
# respect to its level is nearer to 0 than to 1, and this many standard errors from 1. The bar is
# high because prices, which need logarithms, are the common case.
ADDITIVE_STANDARD_ERRORS = 5.0
