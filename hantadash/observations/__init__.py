"""Reading trapping data as field workers save it."""
