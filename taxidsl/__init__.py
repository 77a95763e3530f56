"""Model an airport's ground movement, and plan it for the least emissions."""
