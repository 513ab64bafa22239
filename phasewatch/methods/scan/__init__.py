"""The scan: BLLR on "more than expected" against "as expected", from past data only."""
