"""The frozen records that every other package speaks in. Units are SI, and angles are degrees."""
