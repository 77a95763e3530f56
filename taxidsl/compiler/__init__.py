"""States flights as a mixed-integer program in linopy, cuts it down to a window, and solves it."""
