"""What a user takes away: CSV files and scripts. Images and the report are made in the browser."""
