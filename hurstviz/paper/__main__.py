"""Print the tables of Weron (2002) as Markdown, with recomputed and published values."""

import pandas as pd

from hurstviz.paper.printed import COLUMNS
from hurstviz.paper.tables import TITLES, rejection_rates, table

# Number formats by column name. Any other column gets four decimals.
_FORMATS = {
    **dict.fromkeys(["slope", "slope printed", "intercept", "intercept printed"], ".2f"),
    **{f"{estimator} s.d. ratio": ".2f" for estimator in COLUMNS.values()},
    **{f"{estimator} rejected": ".1%" for estimator in COLUMNS.values()},
}


def _cell(value: object, heading: str) -> str:
    """Format one value as a Markdown table cell, in the number format of its column."""
    if not isinstance(value, float):
        return str(value).replace("*", r"\*")
    return "–" if pd.isna(value) else format(value, _FORMATS.get(heading, ".4f"))


def markdown(frame: pd.DataFrame) -> str:
    """Return the DataFrame as a Markdown table."""
    headings = list(frame.columns)
    body = [list(map(_cell, row, headings)) for row in frame.itertuples(index=False)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *body])


def main() -> None:
    """Print the paper's six tables, and how often its published 95% ranges reject white noise."""
    for number, title in TITLES.items():
        print(f"## Table {number}. {title}\n\n{markdown(table(number))}\n")
    print(f"## The published 95% bands on white noise\n\n{markdown(rejection_rates())}")


if __name__ == "__main__":
    main()
