"""The Chance tab."""
