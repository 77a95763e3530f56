"""Plans as files, tables and pages."""
