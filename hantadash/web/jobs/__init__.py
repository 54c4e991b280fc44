"""Costly work: tasks, the processes that run them, and the store that keeps their results."""
