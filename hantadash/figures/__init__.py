"""Results in, plotly figures out. Figures are plain dictionaries: `go.Figure` costs 5 ms each."""
