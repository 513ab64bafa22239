"""The browser front end of phasewatch."""
