"""What dist reports."""

from fdrpower.commands.result import Reported, Result
from fdrpower.output.rows import Rows


class DistResult(Result):
    """Values of a distribution."""

    rows = Reported[Rows]("`x` and `value` at each point; for a sample, x counts the draws.")
