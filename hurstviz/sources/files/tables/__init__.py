"""Find the table in a text file or spreadsheet: its delimiter, its rows of data and its headers."""
