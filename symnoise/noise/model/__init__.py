"""Numbers from a user's own equations: the steady state, its stability and its noise."""
