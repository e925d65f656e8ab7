"""The slow twins of Whittle, exact local Whittle and the wavelet estimator."""

import numpy as np
from scipy import optimize, signal, special

# Daubechies' published table, to sixteen places.
DB3 = np.array(
    [
        *(0.3326705529500826, 0.8068915093110925, 0.4598775021184915),
        *(-0.1350110200102546, -0.0854412738820267, 0.0352262918857095),
    ]
)


def lowest(function, low, high, looks=41):
    places = np.linspace(low, high, looks)
    at = np.argmin([function(place) for place in places])
    bounds = places[max(0, at - 1)], places[min(looks - 1, at + 1)]
    return optimize.minimize_scalar(function, bounds=bounds, options={"xatol": 1e-10}).x


def whittle_cost(x, spectrum):
    """Minus the log likelihood, for each frequency, at the best scale."""
    j = np.arange(1, len(x) // 2 + 1)
    shape = spectrum(j / len(x))
    return np.log(np.mean(np.abs(np.fft.fft(x)[j]) ** 2 / shape)) + np.mean(np.log(shape))


def fgn_spectrum(h):
    s = 2 * h + 1
    return lambda f: np.sin(np.pi * f) ** 2 * (special.zeta(s, f) + special.zeta(s, 1 - f))


def arfima_spectrum(h, ar=(), ma=()):
    def spectrum(f):
        _, gain = signal.freqz([1, *ma], [1, *-np.array(ar)], 2 * np.pi * f)
        return np.sin(np.pi * f) ** (1 - 2 * h) * np.abs(gain) ** 2

    return spectrum


def whittle(x, spectrum=fgn_spectrum, least=2**-12):
    return lowest(lambda h: whittle_cost(x, spectrum(h)), least, 2, 11)


def exact_local_whittle(x, count):
    x, j, n = x - x.mean(), np.arange(1, count + 1), len(x) - 1
    time, angles = np.arange(1, n + 1), 2 * np.pi * (j + 0.5) / n
    tapered = np.diff(x) * (1 - np.exp(2j * np.pi * (time - 0.5) / n))
    power = np.abs(np.fft.ifft(tapered)[j]) ** 2

    def first_step(d):
        return np.log(np.mean(power * angles ** (2 * d - 2))) - 2 * d * np.mean(np.log(angles))

    def second_step(d):
        weight = 1 if d <= 0.5 else 0 if d >= 0.75 else (1 + np.cos(4 * np.pi * d)) / 2
        taps = np.cumprod([1, *((time - 1 - d) / time)])
        y = signal.fftconvolve(x - (1 - weight) * x[0], taps)[: len(x)]
        level = np.log(np.mean(np.abs(np.fft.fft(y)[j]) ** 2))
        return level - 2 * d * np.mean(np.log(2 * np.pi * j / len(x)))

    first, v = lowest(first_step, -1, 2.2), np.log(2 * np.sin(angles / 2))
    reach = 2.576 * np.sqrt(1.5 / (4 * np.sum((v - v.mean()) ** 2)))
    return 0.5 + lowest(second_step, max(-1, first - reach), min(2.2, first + reach))


def wavelet(x, first, last):
    """With the bias term, over these octaves."""
    heights, counts = [], []
    for _ in range(last):
        windows = np.array([x[i : i + 6] for i in range(0, len(x) - 5, 2)])
        x, details = windows @ DB3, windows @ (DB3[::-1] * [1, -1, 1, -1, 1, -1])
        half = len(details) / 2
        bias = special.digamma(half) / np.log(2) - np.log2(half)
        heights.append(np.log2(np.mean(details**2)) - bias)
        counts.append(half)
    weights = special.polygamma(1, counts[first - 1 :]) ** -0.5
    return (1 + np.polyfit(np.arange(first, last + 1), heights[first - 1 :], 1, w=weights)[0]) / 2
