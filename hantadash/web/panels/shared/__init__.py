"""What a panel is, and the panels and parts that several tabs use."""
