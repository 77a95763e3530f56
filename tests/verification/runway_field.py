"""A field with two crossing runways, for the operational rules."""

from tests.support import airport

#   S1   S2        N    S3
#   a0 - a1 - a2 - | -- a3 - a4      N - n is the entry to 18, which crosses 09 at 1,200 m
#   |    |    |    |    |    |
#   r0 = r1 = x == | == r3 = r4      x is not listed
#             |
#             H
LAYOUT = """
airport "Test field"
stand S1 at (0 m, 400 m)
stand S2 at (400 m, 400 m)
stand S3 at (1900 m, 400 m)
stand H at (800 m, -300 m)
stand N at (1500 m, 1500 m)
node a0 at (0 m, 200 m)
node a1 at (400 m, 200 m)
node a2 at (800 m, 200 m)
node a3 at (1900 m, 200 m)
node a4 at (3000 m, 200 m)
node r0 at (0 m, 0 m)
node r1 at (400 m, 0 m)
node r3 at (1900 m, 0 m)
node r4 at (3000 m, 0 m)
node n at (1200 m, 1500 m)
node edge at (800 m, 90 m)
node x at (800 m, 0 m)
taxiway A: a0 <-> a1 <-> a2 <-> a3 <-> a4
taxiway: S1 <-> a0 <-> r0
taxiway: S2 <-> a1 <-> r1
taxiway: S3 <-> a3
taxiway E: a3 <-> r3
taxiway F: a4 <-> r4
taxiway C: a2 <-> edge <-> x <-> H
taxiway: N <-> n
runway 09/27 { from: (0 m, 0 m), to: (3000 m, 0 m), nodes: [r0, r1, r3, r4] }
runway 18/36 { from: (1200 m, 1500 m), to: (1200 m, -1000 m), nodes: [n] }
"""

# One taxiway, which meets the runway 600 m from its eastern end, by a turn of 135 degrees.
STRIP = """
stand S at (1600 m, 400 m)
node a at (1600 m, 200 m)
node r at (1800 m, 0 m)
taxiway: S <-> a <-> r
runway 09/27 { from: (0 m, 0 m), to: (2400 m, 0 m), nodes: [r] }
"""


def operational(text, layout=LAYOUT):
    return airport(f"{layout}\nplanning {{ rules: operational }}\n{text}\n")


def paper(text, layout=LAYOUT):
    return airport(f"{layout}\n{text}\n")
