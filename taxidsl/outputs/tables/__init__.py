"""A plan as tables: pandas and xarray in memory, and CSV, Parquet, GeoJSON and Open-ALAQS on disk."""
