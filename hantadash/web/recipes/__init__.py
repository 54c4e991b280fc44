"""The panels' tables, as functions that an exported script can carry with it."""
