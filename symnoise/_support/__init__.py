"""Results, files, progress, workers and checkpoints: what knows nothing of physics."""
