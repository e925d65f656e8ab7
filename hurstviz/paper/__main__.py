"""Print the paper's tables beside ours, as Markdown."""

import pandas as pd

from hurstviz.paper.tables import TITLES, rejection_rates, table

_FORMATS = {"rejected": ".1%", "ratio": ".2f", "slope": ".2f", "intercept": ".2f"}


def _cell(value: object, heading: str) -> str:
    if not isinstance(value, float):
        return str(value).replace("*", r"\*")
    layout = next((layout for word, layout in _FORMATS.items() if word in heading), ".4f")
    return "–" if pd.isna(value) else format(value, layout)


def markdown(frame: pd.DataFrame) -> str:
    headings = list(frame.columns)
    body = [list(map(_cell, row, headings)) for row in frame.itertuples(index=False)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *body])


def main() -> None:
    for number, title in TITLES.items():
        print(f"## Table {number}. {title}\n\n{markdown(table(number))}\n")
    print(f"## The published 95% bands on white noise\n\n{markdown(rejection_rates())}")


if __name__ == "__main__":
    main()
