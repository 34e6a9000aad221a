"""Training: configuration, sampling, the loop, checkpoints and tracking."""
