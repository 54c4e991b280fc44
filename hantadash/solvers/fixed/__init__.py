"""The fixed-step schemes, compiled."""
