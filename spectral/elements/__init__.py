"""Element theories: from properties, s and k_x to matrices, loads and interior fields."""
