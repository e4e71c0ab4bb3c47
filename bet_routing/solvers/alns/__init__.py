"""The paper's ALNS with simulated annealing, and its two ablations."""
