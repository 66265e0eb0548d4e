"""The page for students, served from this computer or written as a static site."""
