"""This package imports data about aircraft: the ICAO engine databank, and recordings of fuel flow."""
