"""The page and its server. See docs/architecture.md."""
