"""Small synthetic files, each with a fault of real ones, and their right readings."""

import json
from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text())
REFUSALS = {
    "lone_letter_is_the_only_count.csv": r"No column of counts .* \(total\) from AF, MG, S",
    "tag_number_taken_for_time.csv": r"No column of times .* \(time\)",
    "years_as_columns.csv": "times run across the columns .* one row for each time",
}
WARNINGS = {
    "named_site_column_not_applied.csv": "Only the site Hill",
    "siteID_not_seen_as_site.csv": "Only the site AAAA",
    "several_species_pooled.csv": "3 species were pooled",
}


def assert_reads_as_expected(name, t, counts):
    case = CASES[name]
    assert t == pytest.approx(case["t"], abs=case.get("t_tolerance", 1e-9))
    for series in {"total", "susceptible", "infected"} & case.keys():
        found, expected = (np.array(values[series], dtype=float) for values in (counts, case))
        assert found == pytest.approx(expected, nan_ok=True), series
