"""Systems whose region of convergence does not lie outside every pole."""
