"""Linear difference equations."""
