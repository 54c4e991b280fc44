from hantadash.analysis.accuracy import kept_rows
