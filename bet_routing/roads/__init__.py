"""Between a day and `matrix_builder`: addresses, matrices and the shapes of routes."""
