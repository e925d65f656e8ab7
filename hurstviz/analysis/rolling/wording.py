"""Say in words whether rolling estimates of H vary more than chance allows."""

import numpy as np
import pandas as pd

from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import counted, percent


def rolling_sentences(
    data: PreparedSeries, frame: pd.DataFrame, pending: bool = False
) -> list[str]:
    """Return a headline on whether H changes, and the lines below it.

    Without the simultaneous band there is no answer. `pending` says that it is being simulated.
    """
    window, subject = frame.attrs["window"], data.description.subject
    h = frame["h"].dropna()
    if h.empty:
        return [f"No window of {subject} has an H: they are mostly flat."]
    windows = f"{counted(len(frame), 'window')} of {window:,} values by {frame.attrs['label']}"
    values_after = int(np.count_nonzero(data.series.index > h.index[-1]))
    early = f", {counted(values_after, 'value')} before the series does" if values_after else ""
    latest = (
        f"The latest H is {h.iloc[-1]:.2f}, in the window that ends at "
        f"{data.clock.place(h.index[-1])}{early}. The mean is {h.mean():.2f}, over {windows}."
    )
    if "simultaneous_low" not in frame:
        untested = f"Whether H changes in {subject} was not tested."
        return [f"Finding how far chance moves H in {subject}…" if pending else untested, latest]
    swing = f"it swings from {h.min():.2f} to {h.max():.2f}"
    chance_swing = frame.attrs["chance_swing"]
    headline = f"No sign that H changes in {subject}: {swing}, as chance allows."
    if len(h) == 1:
        headline = f"One window cannot show whether H changes in {subject}."
    elif h.max() - h.min() > chance_swing:
        headline = f"H seems to change in {subject}: {swing}, more than chance allows."
    share = f"{percent(frame.attrs['level'])} of {frame.attrs['null']}"
    detail = f"In {share}, H swings by at most {chance_swing:.2f}."
    outside = ~h.between(frame["simultaneous_low"].iloc[0], frame["simultaneous_high"].iloc[0])
    if outside.any():
        detail += (
            f" H is outside the band for the whole path in "
            f"{counted(int(outside.sum()), 'window')}, as happens under long memory, a shift, a "
            "trend or a cycle."
        )
    return [headline, latest, detail]
