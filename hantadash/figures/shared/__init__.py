"""What every figure uses: its style, and its encoding as a film."""
