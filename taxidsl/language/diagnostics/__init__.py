"""The findings of one run: their codes, collecting them, and showing them."""
