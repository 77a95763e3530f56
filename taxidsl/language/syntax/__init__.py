"""Parses .tx text into statements, and explains syntax errors."""
