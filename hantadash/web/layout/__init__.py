"""The page's fixed Dash layout."""
