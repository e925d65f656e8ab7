"""The functions `analyze`, `explain`, `compare`, `estimate` and `report`, and their results."""
