"""x(k+1) = A(k)x(k) + f(k) in closed form, and the sums and products that it leads to."""
