"""The catalogue entries for poles and stability."""

from __future__ import annotations

from dtsym.topics.catalogue_entry import Topic, asking

TOPIC = Topic(
    "Poles and stability",
    (
        asking("stability", "stability", "Stability, decided exactly."),
        asking("poles", "poles", "The poles."),
        asking("zeros", "zeros", "The zeros."),
    ),
)
