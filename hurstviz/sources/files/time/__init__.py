"""Read the time of each row of a table from its columns of dates, hours or ages."""
