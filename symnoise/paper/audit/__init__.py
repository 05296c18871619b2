"""The paper as printed, the verdict on each of its lines, and the reports."""
