"""A project file: what an agency would otherwise type each week."""
