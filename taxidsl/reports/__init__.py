"""Plans as tables, pages and files."""
