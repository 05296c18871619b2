"""Formulas kept exactly as an author wrote them: their values, dimensions and typesetting."""
