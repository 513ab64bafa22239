"""Builds the outlook's model. The product needs none of this."""
