"""The paper as printed, its audit, its report and its figures."""
