"""Solving the linopy model for a few flights, while the others keep their plans."""
