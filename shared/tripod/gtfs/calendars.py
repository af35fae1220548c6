"""calendar.txt and calendar_dates.txt: the days on which each service runs. Days count from 1970-01-01."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import polars as pl

from tripod.core.arrays import BoolArray, Int32Array
from tripod.gtfs import fields
from tripod.gtfs.source import Source

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EPOCH = dt.date(1970, 1, 1)
ADDED, REMOVED = 1, 2


def day_of(date: dt.date) -> int:
    return (date - EPOCH).days


def date_of(day: int) -> dt.date:
    return EPOCH + dt.timedelta(days=day)


# Feeds write "for ever" as 99991231, which leaves no room for the morning after.
FIRST_DAY, LAST_DAY = day_of(dt.date(1900, 1, 1)), day_of(dt.date(9000, 12, 31))


@dataclass(frozen=True)
class Calendar:
    """Weekly patterns, and exceptions sorted by day."""

    ids: pl.Series
    service_weekdays: BoolArray  # [service, weekday from Monday]
    service_first_day: Int32Array
    service_last_day: Int32Array
    exception_day: Int32Array
    exception_service: Int32Array
    exception_runs: BoolArray

    def running(self, day: int) -> BoolArray:
        """Whether each service runs on this day."""
        runs = self._weekly(np.arange(len(self.ids), dtype=np.int32), day)
        exceptions = slice(*np.searchsorted(self.exception_day, [day, day + 1]))
        runs[self.exception_service[exceptions]] = self.exception_runs[exceptions]
        return runs

    def span(self, services: BoolArray) -> tuple[int, int] | None:
        """The first and last day on which any of these services runs."""
        weekly = services & self.service_weekdays.any(axis=1)
        first, last = self.service_first_day[weekly], self.service_last_day[weekly]
        relevant = services[self.exception_service]
        day, service = self.exception_day[relevant], self.exception_service[relevant]
        if not len(bounds := np.concatenate([first, last, day])):
            return None
        monday = int(bounds.min() - _weekday(bounds.min()))
        # How many more services run on each day than a week before.
        rise = np.zeros(((bounds.max() - monday) // 7 + 2, 7), np.int32)
        for weekday, runs in enumerate(self.service_weekdays[weekly].T):
            np.add.at(rise[:, weekday], (first[runs] - monday - weekday + 6) // 7, 1)
            np.add.at(rise[:, weekday], (last[runs] - monday - weekday + 7) // 7, -1)
        counts = rise.cumsum(axis=0).ravel()
        np.add.at(counts, day - monday, self.exception_runs[relevant].astype(int) - self._weekly(service, day))
        days = np.flatnonzero(counts) + monday
        return (int(days[0]), int(days[-1])) if len(days) else None

    def _weekly(self, service: Int32Array, day: int | Int32Array) -> BoolArray:
        in_range = (self.service_first_day[service] <= day) & (day <= self.service_last_day[service])
        return in_range & self.service_weekdays[service, _weekday(day)]


def read_calendar(source: Source) -> Calendar:
    """The services to which either file gives some weekday or date."""
    source.require("calendar.txt", "calendar_dates.txt")
    weeks, exceptions = _read_weeks(source), _read_exceptions(source)
    known = pl.concat([weeks["service_id"], exceptions.filter(change=ADDED)["service_id"]])
    strays = exceptions.filter(~pl.col("service_id").is_in(known.implode()))
    source.findings.note("skipped", "calendar_dates.txt", "dates removed from an unknown service", strays, "service_id")
    weeks = weeks.filter(pl.any_horizontal(pl.col(*WEEKDAYS) == 1))
    ids = pl.concat([weeks["service_id"], exceptions.filter(change=ADDED)["service_id"]]).unique().sort()
    if ids.is_empty():  # said now, since every trip would be blamed for its unknown service
        raise source.findings.refusal("has no date on which a trip runs")
    exceptions = exceptions.filter(pl.col("service_id").is_in(ids.implode()))
    weeks = ids.to_frame().join(weeks, on="service_id", how="left", maintain_order="left").fill_null(0)
    return Calendar(
        ids,
        weeks.select(WEEKDAYS).to_numpy() == 1,
        weeks["first"].to_numpy(),
        weeks["last"].to_numpy(),
        exceptions["day"].to_numpy(),
        fields.Ids(ids).rows(exceptions["service_id"]).to_numpy(),
        (exceptions["change"] == ADDED).to_numpy(),
    )


def _weekday(day: int | Int32Array) -> int | Int32Array:
    return (day + EPOCH.weekday()) % 7


def _read_weeks(source: Source) -> pl.DataFrame:
    file, findings = "calendar.txt", source.findings
    rows = source.table(file, f"service_id start_date end_date {' '.join(WEEKDAYS)}")
    blank = rows.filter(pl.any_horizontal(pl.col(*WEEKDAYS).is_null()))
    findings.note("repaired", file, "rows with a blank weekday, read as 0", blank, "service_id")
    rows = rows.with_columns(
        *(fields.option(rows[weekday], 1) for weekday in WEEKDAYS),
        weekdays=pl.concat_str(pl.col(*WEEKDAYS).fill_null(""), separator=" "),
        first=fields.days(rows["start_date"]).clip(FIRST_DAY, LAST_DAY),
        last=fields.days(rows["end_date"]).clip(FIRST_DAY, LAST_DAY),
    )
    undated = ~(pl.col("first") <= pl.col("last")).fill_null(False)
    rows = findings.skip(rows, undated, file, "rows without a range of YYYYMMDD dates", "start_date", "end_date")
    unreadable = pl.any_horizontal(pl.col(*WEEKDAYS).is_null())
    rows = findings.skip(
        rows, unreadable, file, "rows with a weekday that is neither 0 nor 1", "service_id", "weekdays"
    )
    return findings.skip_repeats(rows, file, "service_id")


def _read_exceptions(source: Source) -> pl.DataFrame:
    file, findings = "calendar_dates.txt", source.findings
    rows = source.table(file, "service_id date exception_type")
    rows = rows.with_columns(
        day=fields.bounded(fields.days(rows["date"]), FIRST_DAY, LAST_DAY),
        change=fields.bounded(fields.option(rows["exception_type"], REMOVED), ADDED, REMOVED),
    )
    rows = findings.skip(rows, pl.col("day").is_null(), file, "rows without a YYYYMMDD date", "date")
    rows = findings.skip(rows, pl.col("change").is_null(), file, "rows of an unknown type", "exception_type")
    rows = rows.with_columns(date=pl.col("day").cast(pl.Date))
    return findings.skip_repeats(rows, file, "service_id", "date").sort("day")
