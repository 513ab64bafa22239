"""All that can be said of one area on one date. Tables, sentences, alerts and pages only render it."""
