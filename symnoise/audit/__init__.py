"""The paper's printed equations, their verdicts and the report."""
