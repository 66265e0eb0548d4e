"""Mathematics as it is written down: ordered formula trees, and closed forms built from them."""
