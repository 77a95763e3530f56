"""What routing, the model and the planner all speak in: stages, candidate routes, and timed trajectories."""
