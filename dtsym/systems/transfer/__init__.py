"""Transfer functions: where they come from, how they connect, and how they respond."""
