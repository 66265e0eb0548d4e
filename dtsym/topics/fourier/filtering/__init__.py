"""A sinc sequence by itself or in a convolution, worked through its spectrum."""
