"""Pools of tugs: choosing their jobs from the schedule, and keeping to them as the day goes."""
