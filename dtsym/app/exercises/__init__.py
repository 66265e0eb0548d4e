"""Fresh exercises, built backwards from tidy roots so that their working can be done by hand."""
