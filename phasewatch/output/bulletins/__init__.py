"""Bulletins and briefings, as HTML or Markdown."""
