"""What a plan pays while the search lets it be infeasible or incomplete."""
