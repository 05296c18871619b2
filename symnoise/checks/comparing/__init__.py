"""One formula against another over a range, and each against its own double-precision value."""
