"""What is to be planned: the day, its fleet, and what driving and charging do to a battery."""
