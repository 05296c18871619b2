"""Long cavities: transfer matrices for passive sections, and envelopes where there is gain."""
