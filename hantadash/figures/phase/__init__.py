"""Phase portraits."""
