"""One formula, from a tree to a line of text or to broken lines of LaTeX."""
