"""Importing this loads the compiled filter, so that forked processes need not each do so."""

from phasewatch import detect
from tests.support import dated, wave

detect(dated(wave(30), freq="7D"))
