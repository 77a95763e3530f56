import random

import pytest

WEDNESDAY = "airport: AMS, dates: 2025-10-29"


def leg(number, route, times, *, days="1234567", period="27OCT2530NOV25", at=(), zones="+0100 +0100"):
    """`at` has further fields, by the manual's byte positions."""
    (origin, destination), (leaves, arrives), (here, there) = route.split(), times.split(), zones.split()
    text = f"3 KL {number:>4}0101J{period}{days} "
    text += f"{origin}{leaves * 2}{here}  {destination}{arrives * 2}{there}  73H"
    text = text.ljust(200)
    for position, field in dict(at).items():
        text = text[: position - 1] + field + text[position - 1 + len(field) :]
    return text


def ssim(*legs, mode="L", end="\n"):
    records = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}KL", *legs, "5 KL"]
    return "".join(record.ljust(200) + end for record in records)


@pytest.mark.parametrize("end", ["\n", "\r\n", ""])
def test_a_turnaround_by_the_onward_flight(told, end):
    text = ssim(
        leg(1, "LHR AMS", "0700 0900", at={138: "KL    2"}), leg("0002", "AMS CDG", "1000 1100"), end=end
    )
    assert told(text, WEDNESDAY) == (["KL1 arr 09:00", "KL2 dep 10:00 after KL1"], [])


@pytest.mark.parametrize(
    ("record", "mode", "expected"),
    [
        (leg(1, "AMS LHR", "0700 0800"), "U", "KL1 dep 08:00"),
        (leg(1, "AMS LHR", "0700 0800", zones="+0530 +0100"), "U", "KL1 dep 12:30"),
        (leg(1, "AMS LHR", "0700 0800", zones="-0330 +0100"), "U", "KL1 dep 03:30"),
        (leg(1, "AMS LHR", "2330 0030", days=" 2     "), "U", "KL1 dep 00:30"),
        (
            leg(1, "JFK AMS", "1800 0700", days=" 2     ", zones="-0400 +0100", at={193: "01"}),
            "L",
            "KL1 arr 07:00",
        ),
        (leg(1, "JFK AMS", "1800 0700", days=" 2     ", zones="-0400 +0100"), "L", "KL1 arr 07:00"),
        (
            leg(1, "AKL AMS", "0100 2300", days="   4   ", zones="+1300 +0100", at={193: "0A"}),
            "L",
            "KL1 arr 23:00",
        ),
        (
            leg(1, "DXB AMS", "0200 0700", days="  3    ", zones="+0400 +0100", at={193: "11"}),
            "L",
            "KL1 arr 07:00",
        ),
        (leg(1, "LHR AMS", "2200 2400", days=" 2     "), "L", "KL1 arr 00:00"),
        (leg(1, "AMS LHR", "0700 0800", period="15OCT2500XXX00", at={36: "2"}), "L", "KL1 dep 07:00"),
    ],
)
def test_times_and_days(told, record, mode, expected):
    assert told(ssim(record, mode=mode), WEDNESDAY) == ([expected], [])


def test_every_leg_is_accounted_for(schedule):
    duplicate = leg(6, "AMS LHR", "0700 0800")
    text = ssim(
        leg(1, "AMS LHR", "0700 0800"),
        leg(2, "AMS LHR", "0700 0800", days="12 4567"),
        leg(3, "AMS LHR", "0700 0800", period="22OCT2530NOV25", at={36: "2"}),
        leg(4, "CDG LHR", "0700 0800"),
        leg(5, "AMS LHR", "0700 0800", at={149: "L"}),
        duplicate,
        f"4{duplicate[1:14]:27}AB050AMSLHRBA  429",
        leg(7, "AMS ZYR", "0700 0800", at={73: "TRN"}),
        leg(8, "AMS LHR", "0900 1000", at={14: "F"}),
    )
    flights, found = schedule(text, WEDNESDAY + ", keep service { is: J }")
    assert ([flight.id for flight in flights], found[0].message) == (
        ["KL1"],
        "7 of the 8 rows of day.csv are left out",
    )
    assert [note for _, note in found[0].related] == [
        "2 not flown on these dates (rows 5, 6)",
        "1 between other airports (row 7)",
        "2 flown under another number, as a codeshare (rows 8, 9)",
        "1 by road, rail or water (row 11)",
        "1 where service is not J (row 12)",
    ]


@pytest.mark.parametrize("service", "UV")
def test_a_surface_vehicle_is_counted_whatever_its_type(schedule, service):
    flights, (found,) = schedule(ssim(leg(1, "AMS ZYR", "0700 0800", at={14: service})), WEDNESDAY)
    assert (flights, found.related[0][1]) == ((), "1 by road, rail or water (row 4)")


def test_a_leg_in_two_records_is_one_flight(told):
    once, onward = leg(1, "LHR AMS", "0700 0900"), leg(2, "AMS CDG", "1000 1100")
    again = leg("0001", "LHR AMS", "0700 0900", days="  3    ", at={10: "02", 138: "KL    2"})
    expected = ["KL1 arr 09:00", "KL2 dep 10:00 after KL1"]
    assert told(ssim(once, again, onward), WEDNESDAY) == (expected, ["skipped-rows"])
    for other in (leg(1, "LHR AMS", "0800 1000"), leg(7, "LHR AMS", "0700 0900")):
        flights, codes = told(ssim(once, other), WEDNESDAY)
        assert (len(flights), codes) == (2, ["repeated-flight"])


@pytest.mark.parametrize(
    ("validity", "period", "flies"),
    [
        ("30MAR2525OCT25", "00XXX0000XXX00", False),
        ("30MAR2525OCT25", "01JUN2500XXX00", False),
        ("01NOV2528MAR26", "00XXX0030NOV25", False),
        ("30MAR2525OCT25", "27OCT2500XXX00", False),
        ("26OCT2528MAR26", "00XXX0000XXX00", True),
        ("30MAR2500XXX00", "00XXX0000XXX00", True),
        ("30MAR2525OCT25", "27OCT2530NOV25", True),
    ],
)
def test_an_open_period_ends_with_the_files_validity(told, validity, period, flies):
    text = ssim(leg(1, "AMS LHR", "0700 0800", period=period)).replace(
        "2LKL".ljust(28), f"2LKL{validity:>24}"
    )
    assert told(text, WEDNESDAY) == ((["KL1 dep 07:00"], []) if flies else ([], ["skipped-rows"]))


def test_a_night_stop_and_a_through_flight_over_two_days(told):
    text = ssim(
        leg(1, "LHR AMS", "2000 2200", at={138: "KL    2"}),
        leg(2, "AMS CDG", "0700 0800"),
        leg(3, "OSL AMS", "0900 1100", days="  3    "),
        leg(3, "AMS FCO", "1130 1400", days="  3    ", at={12: "02"}),
    )
    assert told(text, "airport: ams, dates: [2025-10-29, 2025-10-30]")[0] == [
        *("KL2 dep 07:00", "KL3 arr 11:00", "KL3.2 dep 11:30 after KL3", "KL1 arr 22:00"),
        *("KL2.2 dep 31:00 after KL1", "KL1.2 arr 46:00"),
    ]


def test_the_error_proposes_an_airport_and_a_date(schedule, told):
    text = ssim(leg(1, "AMS LHR", "0700 0800", days="  3    "), leg(2, "CDG AMS", "0700 0800"))
    (error,) = schedule(text)[1]
    assert told(text, "\n".join(error.hint.split("\n")[2:-1])) == (["KL1 dep 07:00", "KL2 arr 08:00"], [])
    assert "AMS" in schedule(text, "airport: EHAM, dates: 2025-10-29")[1][0].hint


@pytest.mark.parametrize(
    ("position", "field"), [(15, "31FEB25"), (29, "8"), (44, "2500"), (48, "01:00"), (193, "X")]
)
def test_a_wrong_field_is_located(schedule, position, field):
    (error,) = schedule(ssim(leg(1, "AMS LHR", "0700 0800", at={position: field})), WEDNESDAY)[1]
    assert (error.code, error.span.line, error.span.column) == ("bad-row", 4, position)


def test_a_damaged_file_never_raises_or_loses_a_leg_in_silence(schedule):
    rng, sound = random.Random(7), ssim(leg(1, "AMS LHR", "0700 0800", at={138: "KL    2", 193: "00"}))
    for _ in range(60):
        at = 603 + rng.choice([rng.randrange(1, 76), rng.randrange(137, 150), 192, 193])
        text = sound[:at] + rng.choice(["", "9", "0", " ", "A", "²", "\n", "-"]) + sound[at + 1 :]
        flights, found = schedule(text, rng.choice(["", WEDNESDAY + ", defaults { stand: B12, runway: 24 }"]))
        assert flights or found
