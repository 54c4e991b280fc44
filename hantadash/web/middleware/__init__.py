"""What every request passes through: guards, compression and static files."""
