"""Which chart a batch gets. That is settled before any work is done."""

from collections.abc import Callable, Sequence
from functools import partial

from fdrpower.commands.batch import Batch
from fdrpower.commands.charts import pvalues, study
from fdrpower.core.errors import InputError
from fdrpower.inputs.commands import COMMANDS
from fdrpower.output.curves import x_input
from fdrpower.output.panels import Panel
from fdrpower.output.plot import MAX_CURVES
from fdrpower.result import Result

Chart = Callable[[Sequence[Result]], list[Panel]]


def choose_chart(batch: Batch) -> Chart:
    first = next(batch.scenarios())
    planning = all(COMMANDS[name].module == "study" for name in batch.commands)
    if not batch.many:
        if first.command == "hmp" and not {"by", "window"} & first.inputs.keys():
            raise InputError("--plot shows hmp's groups or windows. Add --by, --window or --window-bp.")
        charts = {
            "simulate": study.simulated_laws,
            "hmp": pvalues.hmp,
            "adjust": pvalues.adjust,
            "dist": pvalues.dist,
        }
        chart = charts.get(first.command, study.one_study)
        return lambda results: chart(first, results[0])
    if planning and batch.count <= MAX_CURVES and (not batch.swept or first.task.unknown):
        scenarios = list(batch.scenarios())
        if all(scenario.task.study.n for scenario in scenarios):
            return lambda results: [study.power_curves(scenarios, results, batch.swept)]
    if not batch.swept:
        raise InputError(
            f"--plot draws a run of at most {MAX_CURVES} power or sample size scenarios that each have "
            "one n. Split the batch."
        )
    sizes = {key: len(batch.jobs[0].values[key]) for key in batch.swept}
    if (curves := batch.count // sizes[x_input(sizes)]) > MAX_CURVES:
        raise InputError(
            f"--plot would draw {curves:,} curves, past the limit of {MAX_CURVES}. Sweep fewer values."
        )
    return partial(study.sweep, swept=batch.swept)
