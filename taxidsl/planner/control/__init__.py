"""Ground control for crews who drift: it keeps the passing orders, and works out the times from them."""
