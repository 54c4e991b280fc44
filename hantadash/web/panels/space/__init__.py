"""The Space tab."""
