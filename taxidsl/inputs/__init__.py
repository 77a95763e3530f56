"""This package reads other people's files: flight schedules, maps of airports, and data about aircraft."""
