"""A type for airfields whose stands or runways are too small for the built-in ones."""

from taxidsl.domain.aircraft import AircraftType, Engine, EnginePoint

# The JT15D-1 of the ICAO Aircraft Engine Emissions Databank, issue 32. It gives only the take-off smoke
# number, of which these are the usual shares. The airframe has the round figures of a small business jet.
_ENGINE = Engine(
    "1PW035",
    rated_thrust=9790.0,
    bypass_ratio=3.3,
    points=(
        EnginePoint(0.07, fuel=0.023, NOx=1.75e-3, CO=132e-3, HC=50.5e-3, smoke=4.5),
        EnginePoint(0.30, fuel=0.051, NOx=3.44e-3, CO=40.5e-3, HC=4.43e-3, smoke=4.5),
        EnginePoint(0.85, fuel=0.124, NOx=6.77e-3, CO=3.5e-3, HC=0.01e-3, smoke=13.5),
    ),
)
LIGHT_JET = AircraftType("LightJet", _ENGINE, 2, takeoff_mass=5400.0, landing_mass=5100.0, wingspan=14.0)
