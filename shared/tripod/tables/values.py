"""Cells as values. What cannot be read without guessing becomes null, for the caller to report."""

import polars as pl

# Spreadsheets write a logical cell in their user's language.
YES = ("true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar")
NO = ("false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "onwaar")


def trimmed(text: pl.Expr) -> pl.Expr:
    """Text without the spaces around it, and null if nothing is left."""
    return text.str.strip_chars().replace("", None)


def numbers(text: pl.Series) -> pl.Series:
    """Finite numbers, written with a decimal point or a decimal comma."""
    values = text.cast(pl.Float64, strict=False)
    if values.null_count() > text.null_count():
        values = text.str.replace_many([",", "\N{MINUS SIGN}"], [".", "-"]).cast(pl.Float64, strict=False)
    return values.set(~values.is_finite().fill_null(True), None)


def whole_numbers(text: pl.Series) -> pl.Series:
    """Whole numbers, also as `12.0` or `1e+05`. `1.000` could be one or a thousand, so it is not read."""
    values = text.cast(pl.Int64, strict=False)
    if values.null_count() > text.null_count():
        number = numbers(text)
        doubtful = (number != number.floor()) | text.str.contains(r"^[-+]?[0-9]{1,3}[.,][0-9]{3}$")
        values = values.fill_null(number.set(doubtful.fill_null(True), None).cast(pl.Int64, strict=False))
    return values


def booleans(text: pl.Series) -> pl.Series:
    """True or false, as people and their programs write them."""
    meanings = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
    return text.str.to_lowercase().replace_strict(meanings, default=None, return_dtype=pl.Boolean)


def iso_text(times: pl.Expr, dtype: pl.Datetime) -> pl.Expr:
    """ISO 8601 to the second, with the offset if the times have a zone."""
    return times.dt.to_string("%Y-%m-%dT%H:%M:%S" + "%:z" * (dtype.time_zone is not None))
