"""The rules as the planner keeps them: a module for each name in `domain.registry`.

Each module has one subclass of `rule.Rule`. `rulebook` puts them together for a scenario.
"""
