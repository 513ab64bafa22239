"""A module for each view."""

from dashboard.pages import areas, curves, data, monitor, now, signals, track_record

VIEWS = {page.VIEW.name: page.VIEW for page in (monitor, now, signals, areas, curves, track_record, data)}
