"""Totals are a steady rate times the time it held, so each expected value is that product."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from pytest import approx

from tests.support import CASE_A, flow, refused, si, wetgas, write
from wetgas_cli.tabular import stream

FIXED = CASE_A.replace("--dp 500mbar", "--rho-gas-std 0.8kg/Sm3 --xlm 0.1 --wlr 0.25")


def rate(name="gas_mass_rate", dp=500):
    return flow(f"{FIXED} --dp {dp}mbar")[name]


def table(times, dps=None, header="time"):
    rows = zip(times, dps or [500] * len(times), strict=True)
    return write("in.csv", f"{header},dp [mbar]\n" + "".join(f"{at},{dp}\n" for at, dp in rows))


def totals(path, options=""):
    return si(f"totals {path} {FIXED} {options}")


def series(start, count, **step):
    return [datetime.fromisoformat(start) + i * timedelta(**step) for i in range(count)]


@pytest.mark.parametrize("block_bytes", [16, 1 << 19])
def test_a_reading_holds_across_a_boundary(block_bytes, monkeypatch):
    monkeypatch.setattr(stream, "BLOCK_BYTES", block_bytes)
    first, second = totals(
        table(series("2026-01-01 00:10", 4, minutes=30), [500, 300, 400, 900]), "--every hour"
    )
    assert first["gas_mass"] == approx(1800 * rate() + 1200 * rate(dp=300))
    assert second["gas_mass"] == approx(600 * rate(dp=300) + 1800 * rate(dp=400))
    assert (first["start"], first["coverage"], second["coverage"]) == (
        "2026-01-01T00:00:00",
        approx(5 / 6),
        approx(2 / 3),
    )
    assert first["gas_std_volume"] == approx(first["gas_mass"] / 0.8)
    assert first["water_mass"] + first["condensate_mass"] == approx(first["liquid_mass"])


@pytest.mark.parametrize("block_bytes", [16, 1 << 19])
def test_gaps_failures_and_unreadable_times_are_missing(block_bytes, monkeypatch):
    monkeypatch.setattr(stream, "BLOCK_BYTES", block_bytes)
    times = series("2026-01-01", 25, hours=1)
    del times[10:14]
    times[16] = "??"
    (day,) = totals(table(times, [500, "Bad"] + [500] * 19), "--allow-errors")
    assert (day["coverage"], day["gas_mass"]) == approx((16 / 24, 16 * 3600 * rate()))
    assert totals("in.csv", "--allow-errors --max-gap 5h")[0]["coverage"] == approx(21 / 24)
    assert wetgas(f"totals in.csv {FIXED}").code == 1


def test_the_flagged_share():
    (day,) = totals(table(series("2026-01-01", 3, hours=1), [500, 10, 500]))
    assert day["gas_flagged_share"] == approx(rate(dp=10) / (rate() + rate(dp=10)))


def test_a_contract_day_and_month():
    path = table(series("2026-01-31", 49, hours=1))
    days = totals(path, "--day-start 06:00")
    assert [(day["start"], day["coverage"]) for day in days] == [
        ("2026-01-30T06:00:00", 0.25),
        ("2026-01-31T06:00:00", 1),
        ("2026-02-01T06:00:00", 0.75),
    ]
    months = totals(path, "--day-start 6 --every month")
    assert [month["gas_mass"] for month in months] == approx(
        [30 * 3600 * rate(), 18 * 3600 * rate()]
    )


@pytest.mark.parametrize(("start", "hours"), [("2026-10-24 22:00", 25), ("2026-03-28 23:00", 23)])
@pytest.mark.parametrize("with_offset", [False, True])
def test_days_on_which_the_clocks_change(start, hours, with_offset):
    instants = [
        t.replace(tzinfo=UTC).astimezone(ZoneInfo("Europe/Oslo"))
        for t in series(start, 2 * hours + 1, minutes=30)
    ]
    path = table([t if with_offset else t.replace(tzinfo=None) for t in instants])
    (day,) = totals(path, "--tz Europe/Oslo")
    assert (day["coverage"], day["gas_mass"]) == approx((1, hours * 3600 * rate()))
    assert len(totals(path, "--tz Europe/Oslo --every hour")) == hours


@pytest.mark.parametrize(
    ("style", "header"),
    [
        ("%d-%b-%y %H:%M:%S", "Timestamp"),
        ("%d/%m/%Y %H:%M", "time"),
        ("%m/%d/%Y %I:%M %p", "Date Time"),
        ("%d.%m.%Y,%H:%M", "date,time"),
        ("%Y/%m/%d %H:%M:%S.000", ""),
        ("%Y-%m-%dT%H:%MZ", "time"),
    ],
)
def test_time_formats(style, header):
    days = totals(
        table([t.strftime(style) for t in series("2026-04-12", 5, hours=12)], header=header)
    )
    assert [(day["start"][:10], day["coverage"]) for day in days] == [
        ("2026-04-12", 1),
        ("2026-04-13", 1),
    ]


@pytest.mark.parametrize(
    ("times", "options", "words"),
    [
        (["01/02/2026 00:00", "01/02/2026 01:00"], "", "--date-order"),
        (["13/02/2026 00:00", "02/14/2026 01:00"], "", "has the day first, but"),
        (["2026-01-01 00:00", "2026-01-01 00:00"], "", "line 3, 2026-01-01 00:00:00, repeats"),
        (["2026-01-01 01:00", "2026-01-01 00:00"], "", "runs backwards"),
        (["2026-01-01 00:00Z", "2026-01-01 01:00"], "", "mixed"),
        (["2026-03-29 01:30", "2026-03-29 02:30"], "--tz Europe/Oslo", "does not exist"),
        (["noon", "later"], "", "not readable"),
        (["2026-01-01 00:00"], "--tz Oslo", "unknown time zone"),
        (["2026-01-01 00:00"], "--day-start 25:00", "not a time of day"),
        (["2026-01-01 00:00"], "--max-gap 5", "needs a unit"),
    ],
)
def test_doubtful_times_are_named(times, options, words):
    assert words in refused(f"totals {table(times)} {FIXED} {options}")


def test_a_stated_date_order_is_used():
    path = table(["01/02/2026 00:00", "01/02/2026 01:00"])
    assert [totals(path, f"--date-order {order}")[0]["start"][:10] for order in ("dmy", "mdy")] == [
        "2026-02-01",
        "2026-01-02",
    ]
