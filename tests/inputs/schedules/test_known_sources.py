"""The mappings that ship, on rows that were made up for them and on real exports."""

from collections import Counter

import pytest

from taxidsl.domain.settings import Settings
from taxidsl.language.resolve.schedule_block import known_sources
from tests.inputs.schedules.conftest import line_of
from tests.support import reference

PARIS = 'zone: "Europe/Paris"'
DETAILED = "Detailed Statistics|Airport: Hub (XHB)||Carrier Code,Date (MM/DD/YYYY),Flight Number,Tail Number,"
SAMPLES = [
    (
        "bts-on-time",
        "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,"
        "DEP_TIME,WHEELS_ON,CRS_ARR_TIME,"
        "ARR_TIME,CANCELLED|7/1/2021 12:00:00 AM,9E,1,XAA,XHB,2200,2350,0110,2330,0115,0.00"
        "|7/1/2021 12:00:00 AM,9E,2,XHB,XBB,0600,0558,,0800,,"
        "0.00|7/1/2021 12:00:00 AM,ZA,3,XBB,XHB,0600,0558,,"
        "0800,,0.00|7/1/2021 12:00:00 AM,ZA,4,XHB,XAA,0900,,,1000,,1.00",
        "",
        ["9E1 arr 25:10", "9E2 dep 05:58"],
    ),
    (
        "bts-on-time",
        "Year,Month,DayofMonth,DepTime,CRSDepTime,ArrTime,CRSArrTime,UniqueCarrier,FlightNum,Origin,Dest"
        "|2008,1,3,2303,2255,511,505,ZA,335,XAA,XHB|2008,1,3,5,2355,NA,300,ZA,336,XHB,XAA",
        "airport: XHB",
        ["ZA335 arr 29:11", "ZA336 dep 24:05"],
    ),
    (
        "bts-on-time-2015",
        "YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,SCHEDULED_DEPARTURE,"
        "DEPARTURE_TIME,WHEELS_ON,SCHEDULED_ARRIVAL|2015,1,1,ZA,9,XAA,XHB,530,527,515,525",
        "airport: XHB",
        ["ZA9 arr 05:15"],
    ),
    (
        "bts-arrivals",
        DETAILED + "Origin Airport,Scheduled Arrival Time,Wheels-on Time,Taxi-In time (Minutes)"
        "|ZA,01/02/2022,0012,N1,XAA,23:10,00:01,6|ZA,01/02/2022,0014,,XAA,12:00,00:00,0"
        "| SOURCE: Bureau of Transportation Statistics",
        "",
        ["ZA12 arr 24:01"],
    ),
    (
        "bts-departures",
        DETAILED + "Destination Airport,Scheduled departure time,Actual departure time,Wheels-off time"
        "|ZA,01/02/2022,0013,N1,XAA,06:00,05:55,06:20",
        "",
        ["ZA13 dep 05:55"],
    ),
    (
        "eurocontrol-airport-flow",
        "AP_C_FLTID,ADEP_ICAO,ADES_ICAO,SRC_PHASE,MVT_TIME_UTC,BLOCK_TIME_UTC,ARCTYP,AP_C_RWY,AP_C_STND"
        "|ZZA1,XAAA,XHUB,ARR,2025-03-13 07:10,2025-03-13 07:17,A320,36R,Z1"
        "|ZZA2,XHUB,XAAA,DEP,2025-03-13 08:25,2025-03-13 08:08,A320,36R,Z1"
        "|ZZA2,XHUB,XAAA,ARR,2025-03-13 09:25,2025-03-13 09:30,A320,18,Q4",
        f"airport: XHUB, {PARIS}",
        ["ZZA1 arr 08:10", "ZZA2 dep 09:08"],
    ),
    (
        "eurocontrol-challenge",
        "FLIGHT_mvt,ADEP_mvt,ADES_mvt,PHASE_mvt,MVT_TIME_UTC_mvt,BLOCK_TIME_UTC_mvt"
        "|ZA2,XHUB,XAAA,DEP,2025-03-13 08:25,2025-03-13 08:08",
        "airport: XHUB",
        ["ZA2 dep 08:08"],
    ),
    (
        "eurocontrol-archive",
        "ECTRL ID,ADEP,ADES,FILED OFF BLOCK TIME,ACTUAL OFF BLOCK TIME,"
        "ACTUAL ARRIVAL TIME,AC Type,AC Operator"
        "|238000001,XHUB,XAAA,01-03-2020 06:00:00,01-03-2020 06:04:00,01-03-2020 07:00:00,A320,ZZA"
        "|238000002,XBBB,XHUB,01-03-2020 22:00:00,01-03-2020 22:00:00,02-03-2020 01:00:00,A320,ZZB",
        PARIS,
        ["ZZA238000001 dep 07:04", "ZZB238000002 arr 26:00"],
    ),
    (
        "opensky-flight-list",
        "callsign,typecode,origin,destination,firstseen,lastseen"
        "|ZZA1,A320,,XHUB,2024-05-06 05:40:00+00:00,2024-05-06 06:56:00+00:00"
        "|ZZA2,,XHUB,XHUB,2024-05-06 07:43:00+00:00,2024-05-06 08:36:00+00:00"
        "|ZZB5,B738,XEEE,XFFF,2024-05-06 11:50:00+00:00,2024-05-06 13:30:00+00:00",
        "offsets departure { time: -13 min }\nairport: XHUB",
        ["ZZA1 arr 06:56", "ZZA2 dep 07:30", "ZZA2.2 arr 08:36"],
    ),
    (
        "opensky-api",
        "icao24,firstSeen,estDepartureAirport,lastSeen,estArrivalAirport,callsign"
        "|aaaa01,1714973400,XAAA,1714979125,XHUB,ZZA1|aaaa02,1714978800,null,1714984200,XHUB,",
        "",
        ["ZZA1 arr 07:05:25", "aaaa02 arr 08:30"],
    ),
    (
        "schiphol-api",
        "flightName,mainFlight,flightDirection,actualLandingTime,actualOffBlockTime"
        "|ZA1,ZA1,A,2025-03-27T06:00+01:00,|ZB9,ZA1,A,2025-03-27T06:00+01:00,|ZA2,ZA2,D,,",
        "",
        ["ZA1 arr 06:00"],
    ),
    (
        "flightradar24",
        "flight,callsign,type,orig_icao,dest_icao,dest_icao_actual,"
        "datetime_takeoff,datetime_landed,runway_landed"
        "|ZA1,ZZA1,A320,XAAA,XBBB,XHUB,2025-05-01T06:00:00Z,2025-05-01T07:00:00Z,06"
        "|,ZZA2,A320,XHUB,XCCC,,2025-05-01T08:00:00,,",
        "",
        ["ZA1 arr 07:00", "ZZA2 dep 08:00"],
    ),
    (
        "brazil-vra",
        "Atualizado em: 2026-08-01|ICAO Empresa Aérea;Número Voo;"
        "ICAO Aeródromo Origem;ICAO Aeródromo Destino;"
        "Partida Prevista;Partida Real;Chegada Prevista;Chegada Real;Situação Voo"
        "|ZZA;0015;XAAA;XHUB;null;01/07/2026 10:24;null;01/07/2026 11:20;REALIZADO"
        "|ZZA;16;XHUB;XBBB;01/07/2026 12:00;null;01/07/2026 13:00;null;CANCELADO",
        'zone: "America/Manaus"',
        ["ZZA15 arr 10:20"],
    ),
    (
        "open-alaqs",
        "runway_time;block_time;aircraft;gate;departure_arrival|2025-01-01 08:00;2025-01-01 08:05;A320;B12;A",
        "",
        ["1 arr 08:00:45"],
    ),
]


@pytest.mark.parametrize(("file", "text", "mapping", "expected"), SAMPLES, ids=[each[0] for each in SAMPLES])
def test_a_source_needs_no_columns(followed, file, text, mapping, expected):
    flights, found, proposal = followed(text, mapping)
    assert ([line_of(flight) for flight in flights], proposal) == (expected, "")
    assert [f"/{file}.tx" in each.hint for each in found if each.code == "known-source"] == [True]
    assert {each.code for each in found if each.level != "note"} <= {"skipped-rows"}


def test_every_source_has_a_sample_and_open_alaqs_the_usual_landing_roll():
    sources = {source.spec.span.file.replace("\\", "/").split("/")[-1]: source for source in known_sources()}
    assert set(sources) == {f"{sample[0]}.tx" for sample in SAMPLES}
    assert sources["open-alaqs.tx"].spec.offsets[0].seconds == Settings().runways.landing


@pytest.mark.parametrize(
    "text",
    [
        "CALLSIGN,ARR_DEP,MVT_TIME_UTC,BLOCK_TIME_UTC|ZA1,DEP,2025-03-13 08:25,2025-03-13 08:00",
        "flightName,mainFlight,flightDirection,actualLandingTime,actualOffBlockTime,scheduleTime"
        "|ZA1,ZA1,D,,,8:00",
    ],
)
def test_a_table_that_lacks_the_sources_kinds_or_times_gets_a_proposal(followed, text):
    flights, _, proposal = followed(text)
    assert ([line_of(flight) for flight in flights], "columns" in proposal) == (["ZA1 dep 08:00"], True)


def test_only_the_airport_is_asked_for(followed):
    flights, _, proposal = followed(SAMPLES[8][1])
    assert (len(flights), "airport: XHUB  # CHECK" in proposal, "columns" in proposal) == (3, True, False)


def test_another_table_of_the_source_borrows_the_airport_and_the_zone(schedule):
    _, text, mapping, expected = SAMPLES[5]
    flights, _ = schedule(text.replace("|", "\n"), mapping, stated="monday.csv")
    assert [line_of(flight).split(" after")[0] for flight in flights] == expected


@pytest.mark.parametrize(
    ("export", "mapping", "arrivals", "departures"),
    [
        ("bts_2015_taxi_out.csv", "airport: ORD", 507, 448),
        ("egll_2017-08-02.csv", "", 823, 0),
        ("eham_2025-03-27_morning.csv", "", 140, 122),
        ("eham_2025-10-29_fullday_flights.csv", "", 622, 623),
        ("ksyr_bts_arrivals.csv", "", 5, 0),
        ("llbg_opensky_arrivals.csv", "", 120, 0),
        ("ssim_reunion_2005.ssim", "", 4, 5),
        ("vhhh_turnarounds.xlsx", "", 199, 199),
    ],
)
def test_real_exports(followed, export, mapping, arrivals, departures):
    flights, found, _ = followed(reference(f"data/schedules/{export}"), mapping)
    assert Counter(flight.kind for flight in flights) == Counter(arrival=arrivals, departure=departures)
    assert {each.code for each in found if each.level != "note"} <= {"skipped-rows"}
