"""The mixed-integer program: its inputs, its linopy formulation, and solving a window's slice of it."""
