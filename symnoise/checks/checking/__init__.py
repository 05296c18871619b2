"""Judging a user's formula: against the derivation, or against another formula."""
