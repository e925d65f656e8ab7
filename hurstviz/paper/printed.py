"""The numbers published in Weron (2002), and which of our estimators each belongs to.

Tables 2–4 are in `hurstviz.core.estimators.classical.published_bands`.
"""

from hurstviz.paper.study import Column, Study, study_columns

# The paper's four estimators, by their names in a study.
COLUMNS = {"rsal": "R/S-AL", "dfa10": "DFA 10", "dfa50": "DFA 50", "gph": "GPH"}

# The standard deviation and mean absolute error of H on white noise, by series length. Each tuple
# is in the order of COLUMNS.
TABLE_1 = {
    "sd": {
        256: (0.1739, 0.0972, 0.1222, 0.2205),
        512: (0.1043, 0.0724, 0.0716, 0.1705),
        1024: (0.0739, 0.0559, 0.0497, 0.1401),
        2048: (0.0535, 0.0436, 0.0355, 0.1085),
        4096: (0.0422, 0.0359, 0.0278, 0.0898),
        8192: (0.0332, 0.0293, 0.0217, 0.0727),
        16384: (0.0277, 0.0254, 0.0181, 0.0622),
        32768: (0.0237, 0.0223, 0.0154, 0.0511),
        65536: (0.0193, 0.0184, 0.0125, 0.0424),
    },
    "mae": {
        256: (0.1396, 0.0800, 0.1003, 0.1733),
        512: (0.0838, 0.0589, 0.0582, 0.1357),
        1024: (0.0594, 0.0455, 0.0401, 0.1108),
        2048: (0.0428, 0.0355, 0.0287, 0.0861),
        4096: (0.0337, 0.0291, 0.0224, 0.0711),
        8192: (0.0266, 0.0240, 0.0176, 0.0580),
        16384: (0.0224, 0.0209, 0.0147, 0.0494),
        32768: (0.0189, 0.0181, 0.0124, 0.0402),
        65536: (0.0155, 0.0150, 0.0101, 0.0335),
    },
}

# R² of the formulas for the 95% bounds; the paper gives it for no other level.
R_SQUARED = {
    "rsal": {"lower": 0.9987, "upper": 0.9972},
    "dfa10": {"lower": 0.9985, "upper": 0.9972},
    "dfa50": {"lower": 0.9973, "upper": 0.9918},
    "gph": {"lower": 0.9953, "upper": 0.9987},
}

# Each market's H and its significance stars, in the order of TABLE_5_METHODS.
TABLE_5_METHODS = {"rs": "R/S-AL", "dfa": "DFA 50", "gph": "GPH"}
TABLE_5 = {
    ("DJIA", "returns"): ((0.4585, ""), (0.4195, "**"), (0.3560, "")),
    ("DJIA", "absolute returns"): ((0.7838, "***"), (0.9080, "***"), (0.8357, "***")),
    ("WIG20", "returns"): ((0.5030, ""), (0.4981, ""), (0.4604, "")),
    ("WIG20", "absolute returns"): ((0.9103, "***"), (0.9494, "***"), (0.8262, "***")),
    ("CalPX", "returns"): ((0.3473, "*"), (0.2633, "***"), (0.0667, "***")),
    ("Entergy", "returns"): ((0.2995, "**"), (0.3651, "**"), (0.0218, "***")),
}

# The range of H expected from white noise of this length, by estimator and confidence level.
TABLE_6_LENGTH = 2526
TABLE_6 = {
    "rsal": {0.90: (0.4138, 0.5810), 0.95: (0.3980, 0.5965), 0.99: (0.3686, 0.6258)},
    "dfa50": {0.90: (0.4392, 0.5538), 0.95: (0.4297, 0.5641), 0.99: (0.4106, 0.5858)},
    "gph": {0.90: (0.3184, 0.6645), 0.95: (0.2847, 0.6931), 0.99: (0.2067, 0.7583)},
}
TABLE_6_ASYMPTOTIC = {0.90: (0.3305, 0.6695), 0.95: (0.2981, 0.7019), 0.99: (0.2346, 0.7654)}


def is_printed(column: Column) -> bool:
    """Return whether the paper publishes results for this estimator with these exact settings."""
    return column.name in COLUMNS and column in study_columns()


def title(column: Column) -> str:
    """Return the estimator's name in tables: a short one if it is in the paper, else its label."""
    if is_printed(column):
        return COLUMNS[column.name]
    return column.label if column.scales == "dyadic" else f"{column.label} ({column.scales})"


def columns_of(study: Study, *methods: str) -> list[Column]:
    """Return the study's estimators that use these methods and have results, by rising cutoff."""
    return [column for column in study.columns if column.method in methods and study.of(column)]


def corrected_columns(study: Study) -> list[Column]:
    """Return the study's R/S-AL, DFA and GPH estimators.

    R/S without the Anis–Lloyd correction is left out: the paper shows it only in Figure 2.
    """
    return columns_of(study, "rsal", "dfa", "gph")
