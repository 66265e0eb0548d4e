"""The poles and the stability of a sampled plant whose poles are known only as e^(λT)."""
