"""State and output responses of x(k+1) = Ax(k) + Bu(k), y(k) = Cx(k) + Du(k)."""
