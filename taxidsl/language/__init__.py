"""The .tx language: text to scenarios and back, with diagnostics. It never routes, assigns or solves."""
