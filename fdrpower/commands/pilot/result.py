"""What pilot reports."""

from fdrpower.commands.result import Reported, Result
from fdrpower.output.rows import Rows


class PilotResult(Result):
    """A forecast for each sample size. It is also a `config` for the commands that plan a study."""

    n_used = Reported[int]("The pilot's p-values.")
    n_missing = Reported[int]("Its rows that have none.")
    n_significant = Reported[int]("Those that were significant in the pilot itself.")
    n_effects = Reported[float]("The estimated number of effects that matter.")
    noise = Reported[bool]("Whether the pilot cannot be told from correlated noise.")
    rows = Reported[Rows](
        "For each `n`: `n_total`, `discoveries`, `discoveries_low`, `discoveries_high` and `average_power`; "
        "with `event_rate`, `n_subjects` too. "
        "With `fold_cutoff`, also `power_without_cutoff` and `discoveries_without_cutoff`."
    )
