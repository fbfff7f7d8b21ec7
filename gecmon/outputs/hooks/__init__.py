"""Who is told of storms, what, and when."""
