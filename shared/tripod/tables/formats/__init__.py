"""The formats that tables come in, other than delimited text."""
