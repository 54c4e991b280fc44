"""What decides what the page shows: a scenario, settings, pins and uploaded data."""
