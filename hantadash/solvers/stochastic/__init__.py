"""Runs in whole animals, event by event."""
