"""The outlook: a learnt model of the next four weeks, which follows the filter."""
