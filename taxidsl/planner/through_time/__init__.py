"""Finds one flight's cheapest way, over all routes and times, between the planned trajectories.

It is a safe-interval search (Phillips & Likhachev, 2011) with a range of speeds. `search` sets it up, and
the other modules are plain loops over arrays, which numba can compile.
"""
