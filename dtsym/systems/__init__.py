"""Systems as objects: state spaces, transfer functions, sampled and time-varying models."""
