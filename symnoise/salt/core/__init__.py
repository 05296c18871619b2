"""What every geometry shares: thresholds, Newton's method, continuation and the coefficients."""
