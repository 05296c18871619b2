"""The paper's appendices, written again from the live derivation."""
