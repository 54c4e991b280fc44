"""What the page teaches, as data."""
