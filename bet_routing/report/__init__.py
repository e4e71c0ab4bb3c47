"""What people see: the terminal summary, the HTML report and the pictures of studies."""
