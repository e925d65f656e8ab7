"""The estimators beyond the paper's three: by likelihood, and by wavelets."""

from typing import Any

from hurstviz.core.estimate import Estimate, estimate_by
from hurstviz.estimators.modern.exact_local_whittle import ExactLocalWhittle
from hurstviz.estimators.modern.local_whittle import LocalWhittle
from hurstviz.estimators.modern.wavelet import Wavelet
from hurstviz.estimators.modern.whittle import Whittle
from hurstviz.options import formerly


@formerly("returns")
def local_whittle(data: Any, k: int | None = None) -> Estimate:
    """H = d + 0.5, where d minimises log mean(λ^2d · I(λ)) − 2d · mean(log λ).

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    k : int, optional
        How many of the lowest frequencies λ to use; by default ⌊L^0.65⌋.

    Returns
    -------
    Estimate

    References
    ----------
    Robinson (1995), Annals of Statistics 23, 1630.

    Examples
    --------
    >>> round(hv.local_whittle(hv.simulate("fgn", 4096, h=0.8)).h, 1)
    0.8
    """
    return estimate_by(LocalWhittle, data, k=k)


@formerly("returns")
def exact_local_whittle(data: Any, k: int | None = None) -> Estimate:
    """H = d + 0.5, where differencing d times leaves the lowest frequencies level.

    Unlike the other methods it is valid for levels too. H is always that of the series as given:
    0.5 for white noise, and 1.5 for a random walk. The differences of levels have H − 1.

    Parameters
    ----------
    data : array_like
        Increments or levels, such as log prices: at least 32, none missing.
    k : int, optional
        How many of the lowest frequencies to use; by default ⌊L^0.65⌋.

    Returns
    -------
    Estimate
        H lies from −0.5 to 2.7, and `details` holds "d".

    References
    ----------
    Shimotsu (2010), Econometric Theory 26, 501.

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
    """H by Whittle's likelihood over all frequencies: the most precise, if the model is right.

    Short memory that the model lacks is taken for long memory.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    model : {"fgn", "arfima"}
        Fractional Gaussian noise, or ARFIMA(`ar`, d, `ma`) with H = d + 0.5.
    ar, ma : int
        How many AR terms (up to 13) and MA terms (up to 2) ARFIMA has. With any, H stays in 0…1.
        With both, or several, the best of four searches may still be only a local optimum.

    Returns
    -------
    Estimate
        For ARFIMA, `details` holds "d" and the coefficients "ar" and "ma", with the signs that
        `simulate` takes.

    References
    ----------
    Fox and Taqqu (1986), Annals of Statistics 14, 517.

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
    """H by wavelets: the mean squared detail grows with the power 2H − 1 of the scale.

    The wavelet is Daubechies' db3, which is blind to a linear or quadratic trend.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    min_scale, max_scale : int, optional
        The range of octaves, inclusive, where octave j has the scale 2ʲ. By default from the
        last scale up to ∛L / 2 (at least 2) to the last that has four details.
    weighting : {"corrected", "counts", "equal"}
        Take out the bias of each octave's logarithm and weight it by its precision; or leave the
        bias, and weight by the number of details, or not at all.

    Returns
    -------
    Estimate

    References
    ----------
    Abry and Veitch (1998), IEEE Transactions on Information Theory 44, 2.

    Examples
    --------
    >>> noise = hv.simulate("fgn", 65_536, h=0.8)
    >>> round(hv.wavelet(noise).h, 1), hv.wavelet(noise, min_scale=8, max_scale=64).x.tolist()
    (0.8, [8.0, 16.0, 32.0, 64.0])
    """
    return estimate_by(Wavelet, **locals())
