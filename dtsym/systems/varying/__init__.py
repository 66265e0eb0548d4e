"""State-space models whose matrices depend on the index, and the state from measurements."""
