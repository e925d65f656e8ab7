"""Detrended fluctuation analysis."""

from hurstviz.estimators.boxes import BoxCurve, BoxFit
from hurstviz.estimators.fit import Tuning


class DetrendedFluctuation(BoxFit):
    name = "dfa"
    title = "DFA"
    color = "#0F7FC4"
    y_title = "fluctuation F(n)"
    unit_power = 1
    default_cutoff = 10

    @classmethod
    def least_size(cls, tuning: Tuning) -> int:
        return tuning.order + 2  # a polynomial passes through fewer points exactly

    @property
    def label(self) -> str:
        order = "" if self.tuning.order == 1 else f"-{self.tuning.order}"
        return f"DFA{order}{' pooled' if self.tuning.average == 'pooled' else ''}"

    @property
    def curve(self) -> BoxCurve:
        return BoxCurve(tuple(self.grid), self.tuning.order, self.tuning.average == "pooled")
