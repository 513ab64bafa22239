"""The browser front end of phasewatch."""

import os

# Our matrices are small, and on a busy machine threads that wait for each other make a page ten times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
