"""The verdict on long memory: the explanation of a series, its wording and what it implies."""
