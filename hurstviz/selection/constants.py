"""Every constant that the verdict depends on, each with its reason. L is the length of the series.

Only the details of numerical searches, such as starting grids, are left beside their code.
"""

import math

# Grades of evidence. ΔBIC is the best BIC without long memory, less the best BIC with it.

# Kass and Raftery (1995) call a difference of 2 positive evidence.
POSITIVE_EVIDENCE = 2.0
# Short memory is the presumption, so it needs less to stand than long memory needs to be suggested.
EVIDENCE_AGAINST = -1.0
# With fewer values, even H = 0.85 is hardly ever found.
FEWEST_VALUES = 100


def strong_evidence(length: int, level: float = 0.95) -> float:
    """The ΔBIC above which evidence is strong: ln L + 1 at the 95% level.

    Fractional noise has one parameter fewer than the ARMA(1,1) that mimics it, which is worth
    ln L − 1. It must give that up and still have positive evidence. A likelihood ratio k times as
    large misleads about k times less often, which sets the term for other levels.
    """
    stricter = 2 * math.log(0.05 / (1 - level))
    return max(POSITIVE_EVIDENCE, math.log(length) + 1 + stricter)


# Penalties. BIC charges ln L for a parameter.

# In a very short series ln L would let chance buy parameters. This is its value at L = 90.
LEAST_PENALTY = 4.5
# Short memory with one or two parameters is common, and must be found where it is present.
COMMON_PARAMETERS, COMMON_DISCOUNT = 2, 1.0
# There are many richer models to choose from, and the best of many fits too well. Fractional
# Brownian motion and an H ≤ 0 pay this too: each must clearly beat the usual model it resembles.
RARE_SURCHARGE = 3.0
# In units of ln L. The first change point has a size and a date. Further ones cost as in the
# modified BIC of Zhang and Siegmund (2007), or a staircase would explain any long memory.
FIRST_CHANGE_POINT, FURTHER_CHANGE_POINT = 2, 3
# White noise's highest periodogram ordinate exceeds 2 ln L by this much about once in a hundred.
PERIOD_SEARCH = 10.0

# The noise models.

# An AR root near 1 can stand in for any d, so a fractional model keeps 1 − Σφ above this.
MIN_ONE_MINUS_AR_SUM = 0.2

# The deterministic part.

# Higher polynomials and longer staircases follow any slow swing of long memory.
MAX_TREND_DEGREE, MAX_CHANGE_POINTS = 3, 10
# A level must last this many values, and this share of the series, or it is an outlier.
SHORTEST_SEGMENT, SHORTEST_SEGMENT_SHARE = 5, 0.01
# A deterministic part this far behind in BIC under simple noise does not catch up under richer.
OUT_OF_REACH = 14.0
# The day, the week and the year, in days. They are tried first, and cost no search.
CALENDAR_PERIODS = (1.0, 7.0, 365.25)
# A season that drifts gives lines beside its own. Within this share, they are named as the season.
CALENDAR_TOLERANCE = 0.01
# A cycle whose strength varies gives further lines. Periods within this share are named as one.
SAME_CYCLE = 0.2
# Enough to shape a year month by month, or a day hour by hour.
MAX_HARMONICS = 12
# A cycle that turns fewer times in the series is a trend.
FEWEST_TURNS = 2.5
# With fewer turns a cycle could be a swing of long memory, so models are fitted with and without.
SLOW_TURNS = 20
# A part with less of the noise's variance than this cannot be seen in a plot, and is not named.
# Nor is such a cycle fitted, if its period is too short to bend the low end of the spectrum.
LEAST_VARIANCE_SHARE, SHORT_PERIOD = 0.015, 30
# A line with this share of the variance is tried even if it does not stand out from the noise.
DOMINANT_LINE = 0.3
# An irregular cycle is a peak of the noise's spectrum this many times as high as both its sides.
PEAK_RATIO = 2.0

# Keeping a Gaussian likelihood honest.

# Beyond these, and two standard errors, a few large values would decide the fit: ranks are used.
MAX_SKEWNESS, MAX_EXCESS_KURTOSIS = 0.5, 1.0
# Values crowd against a floor, as absolute returns do, if their lower half spans less than this
# share of their upper half. For the half-normal it is 0.43, and for the normal 1.
FLOOR_RATIO = 0.55
# Such values are mostly observation noise if no autocorrelation reaches this.
NOISY_AUTOCORRELATION = 0.3
# The autocorrelations that these checks look at: a month of trading days.
LAGS = 20
# A series is smooth, as an interpolated one is, if the lag-one autocorrelation of its steps is
# above the first of these. It is thinned until that is below the second.
SMOOTH_STEPS, ROUGH_STEPS = 0.6, 0.2
# Volatility clusters beyond doubt if the variance inflation is above this, and its sampling error.
CLUSTERING_INFLATION = 1.05

# Goodness of fit.

# No model is exact, so in a long series each bin of the periodogram may be off by this share.
MODEL_TOLERANCE = 0.15
# A right model is hardly ever this many standard errors from the periodogram.
MAX_MISFIT = 4.5

# The interval for H. It must cover what BIC leaves out, so it charges AIC's 2 for the common
# parameters. A deterministic part costs more, since a false one pulls H down.
INTERVAL_PENALTY, INTERVAL_DETERMINISTIC_FACTOR = 2.0, 1.25
# An interval this wide has room for both white noise and a random walk, so it does not identify H.
UNINFORMATIVE_WIDTH = 1.0
# Memory up to this H is called weak. An interval that reaches further leaves room for long memory.
WEAK_MEMORY = 0.7

# Unit roots.

# Below this lag-one autocorrelation no unit root is looked for, unless the series is very short.
PERSISTENT = 0.7
# The augmented Dickey–Fuller statistic with a constant, at 5% and at 0.1%. The second is for what
# could be a price: among hundreds of prices, 5% would arise by chance.
DICKEY_FULLER, DICKEY_FULLER_FOR_PRICES = -2.86, -4.1
# Where the lag-one autocorrelation already rejects a random walk, a unit root must win by this.
UNIT_ROOT_OVERTURNS = 5.0
# Bare numbers that look like a random walk are nearly always a price or a simulated path, so a
# stationary model must win by this. For a random walk that is about one chance in a thousand.
PATH_OVERTURNED = 12.0
# Steps keep one size, and need no logarithm, if their elasticity to the level is nearer to 0 than
# to 1, and this many standard errors from 1. Prices are the common case, so the bar is high.
ADDITIVE_STANDARD_ERRORS = 5.0
