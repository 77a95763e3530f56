"""This package turns public maps into airports, in two stages that `convert` runs.

First a reader (`osm`, `aptdat`, `groundnet` or `gm`) gives a SourceMap, which holds what the file draws. Then
`repair`, which is the same for every format, makes an Airport of it.
"""
