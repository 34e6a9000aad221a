"""Hydra configuration. The schema and every default are in ``corefsys.training.config``."""
