"""Objects of the standard library that stand for themselves, and the parts of them that may be read."""

import configparser
import dataclasses
import os
import pathlib
import re
import uuid
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

_DAY = "day isoformat isoweekday month replace strftime toordinal weekday year"
_TIME = "hour isoformat microsecond minute replace second strftime"
_PATH = "as_posix joinpath name parent parts stem suffix with_name with_suffix"
_OPTIONS = "__contains__ __getitem__ get getboolean getfloat getint"
VALUES: dict[type, str] = {
    date: _DAY,
    datetime: f"{_DAY} {_TIME} astimezone date time timestamp",
    time: _TIME,
    timedelta: "days microseconds seconds total_seconds",
    timezone: "",
    uuid.UUID: "hex int",
    type(pathlib.Path()): f"{_PATH} expanduser",
    type(pathlib.PurePath()): _PATH,
    re.Pattern: "findall fullmatch match pattern search split sub",
    re.Match: "__getitem__ group groupdict groups",
}
"""These never change."""
SETTINGS: dict[type, str] = {
    configparser.ConfigParser: f"{_OPTIONS} has_option has_section items options sections",
    configparser.SectionProxy: _OPTIONS,
    dataclasses.Field: "name",
    type(os.environ): "__contains__ __getitem__ get",
}
"""No call that changes one of these is modelled, apart from filling a new parser."""
PARTS = VALUES | SETTINGS


def is_value(thing: Any) -> bool:
    """A time zone of the user's own would run the user's code."""
    return type(thing) in VALUES and type(getattr(thing, "tzinfo", None)) in (type(None), timezone)
