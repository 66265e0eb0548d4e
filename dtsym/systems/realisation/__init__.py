"""State-space forms of a system: canonical, similar and minimal."""
