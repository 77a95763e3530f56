"""The repairs that every layout goes through, whatever its format."""
