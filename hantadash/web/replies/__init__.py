"""What the callbacks answer: frames, panels and films."""
