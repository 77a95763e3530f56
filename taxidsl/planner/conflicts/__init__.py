"""Finds which flights would come into conflict, and where."""
