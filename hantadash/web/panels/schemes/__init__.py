"""The Schemes tab."""
