"""The public functions for the estimators that the paper does not have."""

from typing import Any

from hurstviz.core.estimate import Estimate, estimate_by
from hurstviz.core.estimators.modern.exact_local_whittle import ExactLocalWhittle
from hurstviz.core.estimators.modern.generalized_hurst import GeneralizedHurst
from hurstviz.core.estimators.modern.local_whittle import LocalWhittle
from hurstviz.core.estimators.modern.wavelet import Wavelet
from hurstviz.core.estimators.modern.whittle import Whittle
from hurstviz.options import formerly


@formerly("returns")
def local_whittle(data: Any, k: int | None = None) -> Estimate:
    r"""Estimate the Hurst exponent H by the local Whittle (Gaussian semiparametric) method.

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    k : int, optional
        The bandwidth K: how many of the lowest Fourier frequencies to use, from 2 to half the
        length L. The default is ⌊L^0.65⌋.

    Returns
    -------
    Estimate
        The estimate `h` and its `standard_error`, with the frequencies `x` and the periodogram `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if `k` is out of range, or if the
        periodogram is zero at one of the frequencies used, as for an exactly periodic series.

    Notes
    -----
    The method assumes only that the spectrum is proportional to :math:`\lambda^{-2d}` near
    frequency zero. With the periodogram :math:`I` at the Fourier frequencies
    :math:`\lambda_j = 2 \pi j / L`, the estimate of d minimises

    .. math::

        R(d) = \log \left( \frac{1}{K} \sum_{j=1}^{K} \lambda_j^{2d} I(\lambda_j) \right)
        - \frac{2d}{K} \sum_{j=1}^{K} \log \lambda_j,

    and :math:`H = d + 0.5`. The asymptotic standard error is :math:`1 / (2 \sqrt{K})`, which is too
    small for short series.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: −0.02 ± 0.11 for 256 values, and −0.01 ± 0.06 for 1,024;
    - fractional Gaussian noise with H = 0.8: 0.00 ± 0.11 for 256 values, and 0.00 ± 0.06 for 1,024.

    For 2,500 values with H = 0.7, an AR(1) term with coefficient 0.5 adds 0.03 to the estimate; a
    smaller `k` reduces that bias. Do not use the method on a series with a trend or a shift in its
    mean: a linear trend that rises by two standard deviations adds 0.19. For levels, use
    `exact_local_whittle`.

    References
    ----------
    - Robinson, P. M. (1995). Gaussian semiparametric estimation of long range dependence. *The
      Annals of Statistics*, 23, 1630–1661.

    Examples
    --------
    >>> round(hv.local_whittle(hv.simulate("fgn", 4096, h=0.8)).h, 1)
    0.8
    """
    return estimate_by(LocalWhittle, data, k=k)


@formerly("returns")
def exact_local_whittle(data: Any, k: int | None = None) -> Estimate:
    r"""Estimate the Hurst exponent H by the two-step exact local Whittle method.

    Unlike the other methods, it is meant for non-stationary levels as well as for increments. H is
    always that of the series as given: 0.5 for white noise, and 1.5 for a random walk. Differencing
    a series lowers its H by 1.

    Parameters
    ----------
    data : array_like
        The series, in time order: increments, such as returns, or levels, such as log prices. At
        least 32 values are needed. Missing values (NaN) are dropped at the start, and are an error
        anywhere else.
    k : int, optional
        The bandwidth K: how many of the lowest Fourier frequencies to use, from 2 to just under
        half the length L. The default is ⌊L^0.65⌋.

    Returns
    -------
    Estimate
        The estimate `h`, which lies from −0.5 to 2.7, and its `standard_error`. `details["d"]` is
        the order of fractional integration, H − 0.5.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if `k` is out of range, or if the
        series or its differences have no power at one of the frequencies used, as for an exactly
        periodic series or a straight line.

    Notes
    -----
    Let :math:`I_d` be the periodogram of the series after it has been fractionally differenced d
    times, and :math:`\lambda_j = 2 \pi j / L`. The estimate of d minimises

    .. math::

        R(d) = \log \left( \frac{1}{K} \sum_{j=1}^{K} I_d(\lambda_j) \right)
        - \frac{2d}{K} \sum_{j=1}^{K} \log \lambda_j,

    and :math:`H = d + 0.5`. Before differencing, the mean is subtracted if d is at most 1/2, the
    first value if d is at least 3/4, and a weighted average of the two in between. The first step
    is a tapered local Whittle estimate (Hurvich and Chen 2000), and the second minimises R within
    2.576 standard errors of it. The asymptotic standard error is :math:`1 / (2 \sqrt{K})`.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance. A value of 1 or more indicates a non-stationary
    series.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: −0.01 ± 0.11 for 256 values, and 0.00 ± 0.06 for 1,024;
    - fractional Gaussian noise with H = 0.8: +0.01 ± 0.11 for 256 values, and 0.00 ± 0.06 for
      1,024.

    No trend is removed, so do not use the method on a series with a deterministic trend or a shift
    in its mean. For 2,500 values with H = 0.7, a linear trend that rises by two standard deviations
    adds 0.13 to the estimate, and an AR(1) term with coefficient 0.5 adds 0.03.

    References
    ----------
    - Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration with unknown
      mean and time trend. *Econometric Theory*, 26, 501–540.
    - Hurvich, C. M. and Chen, W. W. (2000). An efficient taper for potentially overdifferenced
      long-memory time series. *Journal of Time Series Analysis*, 21, 155–180.

    Examples
    --------
    >>> noise = hv.simulate("fgn", 4096, h=0.8)
    >>> [round(hv.exact_local_whittle(x).h, 1) for x in (noise, noise.cumsum())]
    [0.8, 1.8]
    """
    return estimate_by(ExactLocalWhittle, data, k=k)


@formerly("returns")
def whittle(
    data: Any, model: str = Whittle.model, *, ar: int = Whittle.ar, ma: int = Whittle.ma
) -> Estimate:
    r"""Estimate the Hurst exponent H by fitting a model's spectrum with Whittle's likelihood.

    This is the most precise of the estimators if the model is right. Any short memory that the
    model leaves out is mistaken for long memory.

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    model : {"fgn", "arfima"}
        The model to fit: fractional Gaussian noise, or ARFIMA(`ar`, d, `ma`) with H = d + 0.5.
    ar, ma : int
        The number of autoregressive terms (up to 13) and of moving-average terms (up to 2) in the
        ARFIMA model. If there are any, H is restricted to the range from 0 to 1. If there are two
        or more in all, the result is the best of four searches, and may still be only a local
        optimum.

    Returns
    -------
    Estimate
        The estimate `h` and its `standard_error`. For ARFIMA, `details` holds "d" and the
        coefficients "ar" and "ma", with the same sign convention as `simulate`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if an option is invalid, if `ar` or
        `ma` is given with "fgn", if there are fewer than 16 × (1 + `ar` + `ma`) values, or if the
        periodogram is zero at most frequencies, as for an exactly periodic series.

    Notes
    -----
    Let :math:`I` be the periodogram and :math:`f` the spectrum of the model, at all :math:`m`
    positive Fourier frequencies :math:`\lambda_j = 2 \pi j / L` up to :math:`\pi`, where L is the
    length. H and any other parameters minimise

    .. math::

        Q = \log \left( \frac{1}{m} \sum_{j=1}^{m} \frac{I(\lambda_j)}{f(\lambda_j)} \right)
        + \frac{1}{m} \sum_{j=1}^{m} \log f(\lambda_j).

    For speed, the spectrum is interpolated between a few hundred frequencies. The standard error
    comes from the Fisher information, and holds only if the model is right.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: 0.00 ± 0.04 for 256 values, and 0.00 ± 0.02 for 1,024;
    - fractional Gaussian noise with H = 0.8: 0.00 ± 0.05 for 256 values, and 0.00 ± 0.02 for 1,024.

    Do not use the default model if the series may have short memory. For 2,500 values with H = 0.7,
    an AR(1) term with coefficient 0.5 adds 0.31 to the estimate, while with `model="arfima", ar=1`
    the bias is −0.01. Do not use either model on levels, or on a series with a trend or a cycle.

    References
    ----------
    - Fox, R. and Taqqu, M. S. (1986). Large-sample properties of parameter estimates for strongly
      dependent stationary Gaussian time series. *The Annals of Statistics*, 14, 517–532.

    Examples
    --------
    >>> estimate = hv.whittle(hv.simulate("fgn", 4096, h=0.8))
    >>> round(estimate.h, 1), round(estimate.standard_error, 2)
    (0.8, 0.01)
    >>> fit = hv.whittle(hv.simulate("arfima", 65_536, d=0.2, ar=0.5), "arfima", ar=1)
    >>> round(fit.details["d"], 1), round(fit.details["ar"][0], 1)
    (0.2, 0.5)
    """
    return estimate_by(Whittle, **locals())


@formerly("returns")
def wavelet(
    data: Any,
    *,
    min_scale: int | None = None,
    max_scale: int | None = None,
    weighting: str = Wavelet.weighting,
) -> Estimate:
    r"""Estimate the Hurst exponent H from the variance of wavelet coefficients at each scale.

    This is the method of Abry and Veitch. It uses Daubechies' wavelet with three vanishing moments
    (db3), so a linear or quadratic trend does not affect it.

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    min_scale, max_scale : int, optional
        The smallest and largest scale to fit, in observations and both included. Octave j of the
        wavelet transform has the scale 2ʲ. For a series of L values, the default smallest scale is
        the largest power of two up to ∛L / 2, but at least 2. The default largest scale is the last
        that has four detail coefficients.
    weighting : {"corrected", "counts", "equal"}
        How the octaves enter the regression. "corrected" removes the bias of each octave's log
        variance, and weights it by the inverse of its sampling variance. The other two leave that
        bias in: "counts" weights each octave by its number of coefficients, and "equal" uses no
        weights.

    Returns
    -------
    Estimate
        The estimate `h` and its `standard_error`, with the scales `x` and the mean squared detail
        coefficients `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if an option is invalid, if fewer
        than two scales lie within the cutoffs, or if all the detail coefficients of a fitted scale
        are zero, as for a parabola or an exactly periodic series.

    Notes
    -----
    The discrete wavelet transform, without padding, gives :math:`n_j` detail coefficients
    :math:`w_{j,k}` at octave j. Their mean square follows a power law:

    .. math::

        \mu_j = \frac{1}{n_j} \sum_{k=1}^{n_j} w_{j,k}^2 \approx c \, 2^{j (2H - 1)}.

    So :math:`H = (1 + b) / 2`, where b is the weighted least-squares slope of :math:`\log \mu_j` on
    :math:`\log 2^j`. The bias correction and the standard error assume that the coefficients are
    independent and Gaussian.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: 0.00 ± 0.07 for 256 values, and 0.00 ± 0.04 for 1,024;
    - fractional Gaussian noise with H = 0.8: +0.03 ± 0.07 for 256 values, and +0.02 ± 0.04 for
      1,024.

    The smallest scales carry most of the weight, so do not use the default `min_scale` if the
    series may have short memory. For 2,500 values with H = 0.7, an AR(1) term with coefficient 0.5
    adds 0.24 to the estimate.

    References
    ----------
    - Abry, P. and Veitch, D. (1998). Wavelet analysis of long-range-dependent traffic. *IEEE
      Transactions on Information Theory*, 44, 2–15.
    - Veitch, D. and Abry, P. (1999). A wavelet-based joint estimator of the parameters of
      long-range dependence. *IEEE Transactions on Information Theory*, 45, 878–897.

    Examples
    --------
    >>> noise = hv.simulate("fgn", 65_536, h=0.8)
    >>> round(hv.wavelet(noise).h, 1), hv.wavelet(noise, min_scale=8, max_scale=64).x.tolist()
    (0.8, [8.0, 16.0, 32.0, 64.0])
    """
    return estimate_by(Wavelet, **locals())


def generalized_hurst(
    data: Any,
    q: float = GeneralizedHurst.q,
    *,
    min_scale: int | None = None,
    max_scale: int | None = None,
) -> Estimate:
    r"""Estimate the generalised Hurst exponent H(q) from the changes of a series' running sum.

    This is the estimator that is usual among traders, with q = 2, and in studies of rough
    volatility. As a method of `analyze`, `rolling` and `estimate` its name is "ghe".

    Parameters
    ----------
    data : array_like
        The series, in time order. Like the other estimators, this takes increments such as returns,
        and sums them itself. Prices cause a `HurstvizWarning`. At least 32 values are needed.
    q : float
        The order of the moment, between 0 and 10. A q of 1 suits heavy tails better than 2. Any
        other q takes far longer to simulate.
    min_scale, max_scale : int, optional
        The smallest and largest lag to fit, both included; by default 2 and 19. The largest is at
        most half the length. Every lag up to 100 is used, and 30 beyond that.

    Returns
    -------
    Estimate
        The estimate `h`, with the lags `x` and the size of the changes `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant or exactly
        periodic, or has infinite values or missing values after its start. Also if an option is
        invalid, or if fewer than two lags lie within the cutoffs.

    Notes
    -----
    Let :math:`X_t` be the running sum of the deviations from the mean. H(q) is the least-squares
    slope of the logarithm of

    .. math:: K_q(\tau) = \left( \overline{|X_{t + \tau} - X_t|^q} \right)^{1/q}

    on :math:`\log \tau`. It is 0.5 for a random walk. Use `Estimate.null_test` to see whether a
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: −0.03 ± 0.07 for 256 values, and 0.00 ± 0.04 for 1,024;
    - fractional Gaussian noise with H = 0.8: −0.09 ± 0.07 for 256 values, and −0.04 ± 0.04 for
      1,024.

    The default lags are short, so the estimate shows whether a price trends or reverts over a few
    weeks of days. Do not read it as a measure of long memory: short memory moves it as much.
    Subtracting the mean biases it downwards in a short or very persistent series.

    References
    ----------
    - Di Matteo, T., Aste, T. and Dacorogna, M. M. (2003). Scaling behaviors in differently
      developed markets. *Physica A*, 324, 183–188.
    - Gatheral, J., Jaisson, T. and Rosenbaum, M. (2018). Volatility is rough. *Quantitative
      Finance*, 18, 933–949.

    Examples
    --------
    >>> round(hv.generalized_hurst(hv.simulate("fgn", 65_536, h=0.3)).h, 1)
    0.3
    """
    return estimate_by(GeneralizedHurst, **locals())
