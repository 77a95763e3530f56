"""This package turns recordings of real traffic into flights and a flown plan, and fits settings to them.

`positions` reads a file into tracks, `cutting` finds the movements in a track, `matching` gives each a
route, and `timing` its times. `recorded_day` runs these in turn. `calibration` fits the settings.
"""
