"""A static site: the week's issue of a project, and the issues before it."""
