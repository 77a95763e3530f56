"""The terms that routing, the model and the planner share: stages, candidate routes and trajectories."""
