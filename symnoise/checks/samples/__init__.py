"""The seeded lasers on which formulas are tried, and what the derivation gives for them."""
