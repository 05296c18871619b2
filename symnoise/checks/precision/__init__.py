"""What each approximation costs."""
