"""The command for operating curves."""

from dataclasses import asdict
from typing import Any

import click

from phasewatch.cli.options import build, output_options, text
from phasewatch.cli.output import Command, deliver_table, progress_line, say
from phasewatch.curves.request import FORMULAS, CurveRequest


@click.command(cls=Command)
@text("--model", "MODEL", "gaussian (the default), gamma, exponential or growth.")
@text("--solver", "SOLVER", "exact (the default), montecarlo, wald, large-r, corrected or siegmund.")
@text("--detector", "NAME", "bllr, lms or both (the default).")
@text("--mu", "LIST", "Step sizes, such as 0.1,0.05. Outside the growth model they also set the barriers.")
@text("--barrier", "LIST", "BLLR's barriers a = b, such as 2,5.")
@text("--epsilon", "NUMBER", "Growth model: the mean growth rate is within this of 1. Default: 0.05.")
@text("--sigma", "NUMBER", "Growth model: daily noise. Default: 0.036.")
@text("--threshold", "NUMBER", "A number, or midpoint (the default).")
@text("--false-alarm", "P", "Set the threshold so that growth is called on this share of controlled steps.")
@text("--error-time", "STEPS", "Find the barrier and mu that give this mean time to an error.")
@text("--runs", "COUNT", "Monte Carlo runs for each run length. Default: 1000.")
@text("--seed", "NUMBER", "Monte Carlo seed. Default: 0.")
@output_options
def curves(**options: Any) -> None:
    """Give error rate against delay, for each setting.

    \b
    Example:
      phasewatch curves --model growth --barrier 2,5 --mu 0.1 --solver montecarlo
    """
    request = build(CurveRequest, options)
    from phasewatch.curves.table import curves_table
    from phasewatch.output.tables import export

    if request.solver in FORMULAS and request.detector == "both":
        say(f"{request.solver} describes BLLR only, so LMS is left out.")
    with progress_line("Simulating") as progress:
        table = curves_table(request, progress)
    if (table["note"] != "").any():
        say("Some points need care: see the column 'note'.")
    about = {"command": export.command_line("curves", request), "settings": asdict(request)}
    deliver_table(table, lambda: about, options)
