import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

from rulekit import Log


def table(*times):
    """One case, whose activities are the row numbers from 0."""
    return "case,activity,timestamp\n" + "".join(f'1,{n},"{t}"\n' for n, t in enumerate(times))


def order(reading):
    [(trace, _)] = reading.log.variants
    return [int(name) for name in trace]


def moments(count=60):
    """Whole minutes in random order, from years to minutes apart."""
    rng = random.Random(1)
    gaps = {rng.randrange(10 ** rng.randint(1, 7)) for _ in range(count)}
    times = [
        datetime(2009, 12, 31, 11, 58, tzinfo=UTC) + timedelta(minutes=m) for m in sorted(gaps)
    ]
    rng.shuffle(times)
    return times


def ranks(values):
    return sorted(range(len(values)), key=values.__getitem__)


@pytest.mark.parametrize(
    "pattern",
    [
        "%d-%m-%Y:%H.%M",
        "%d.%m.%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d/%m/%y %H:%M:%S",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y/%m/%d %H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
        "%d-%b-%y %I.%M.%S.%f %p",
        "%d%b%Y:%H:%M:%S",
        "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S %z",
        "%a %b %d %H:%M:%S CET %Y",
    ],
)
def test_written_times_sort_as_their_instants(read, pattern):
    times = moments()
    assert order(read(table(*(t.strftime(pattern) for t in times)))) == ranks(times)


@pytest.mark.parametrize(
    "spell",
    [
        lambda t: int(t.timestamp()),
        lambda t: int(t.timestamp()) * 1000,
        lambda t: int(t.timestamp()) * 10**9,
        lambda t: t.timestamp() / 86400 + 25569,
        lambda t: (t.timestamp() - 1.27e9) / 7,
        lambda t: f"{t.month}/{t.day}/{t.year} {t.hour}:{t.minute:02}",
        lambda t: t.astimezone(timezone(timedelta(minutes=30 * (t.minute % 40 - 20)))).isoformat(),
    ],
    ids=["seconds", "millis", "nanos", "serial days", "signed", "unpadded", "mixed offsets"],
)
def test_numbers_and_uneven_times_sort_as_their_instants(read, spell):
    times = moments()
    assert order(read(table(*map(spell, times)))) == ranks(times)


def test_far_years_and_fractions_on_some_rows(read):
    times = [
        "9999-12-31 00:00:00",
        "2184-01-01 00:00:00.5",
        "2184-01-01 00:00:00.000000002",
        "2184-01-01 00:00:00.000000001",
        "2184-01-01",
        "1601-01-01 00:00:00",
    ]
    assert order(read(table(*times))) == [5, 4, 3, 2, 1, 0]


def test_named_zones_count(read):
    assert order(read(table("2020-10-25 02:10 CET", "2020-10-25 02:50 CEST"))) == [1, 0]


def test_a_missing_offset_is_said(read):
    reading = read(table("2020-01-01 10:00", "2020-01-01 10:30+01:00"))
    assert order(reading) == [1, 0] and "UTC" in reading.notes[-1]


def test_dotted_dates_are_not_times_of_day(read):
    assert order(read(table("01.02.21", "13.01.20"))) == [1, 0]


def test_ambiguous_dates_go_on_when_the_variants_agree(read):
    reading = read(table("03/01/2020", "02/01/2020"))
    assert order(reading) == [1, 0]
    assert "day-first or month-first" in reading.understood["timestamp format"]


def test_ambiguous_dates_that_matter_need_the_flag(read, refusal):
    text = table("02/01/2020", "01/02/2020")
    assert "--timestamp-format" in refusal(text)
    for flag in ("day-first", "%d/%m/%Y"):
        assert order(read(text, timestamp_format=flag)) == [0, 1]
    for flag in ("month-first", "%m/%d/%Y"):
        assert order(read(text, timestamp_format=flag)) == [1, 0]


def test_one_late_row_settles_the_format_of_the_whole_column(read):
    filler = "".join(f"c{n},x,05/05/2020\n" for n in range(40_000))
    log = read(table("02/01/2020", "01/02/2020") + filler + "z,x,01/13/2020\n").log
    assert log == Log({("1", "0"): 1, ("x",): 40_001})


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (["13/01/2020", "01/13/2020"], "Line 3"),
        (["2020-02-01", "13/01/2020"], "another format"),
        (["2020-02-01", "1580000000"], "another format"),
        (["2021-02-28", "2021-02-29"], "Line 3"),
        (["2021-02-28 25:00"], "Line 2"),
        (["1.29371E+12"], "no known format"),
        (["30122010", "01012011"], "without separators"),
    ],
)
def test_a_column_without_one_reading_is_refused(refusal, times, cause):
    message = refusal(table(*times))
    assert cause in message and "--timestamp-format" in message


@pytest.mark.parametrize("flag", ["%Y", "%Q", "%d%d", "dd/MM/yyyy", "epoch"])
def test_a_wrong_format_is_refused(refusal, flag):
    assert "--timestamp-format" in refusal(table("02/01/2020"), timestamp_format=flag)
