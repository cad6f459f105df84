"""The commands as Python functions. Keywords are the YAML keys, with `lambda_` for lambda."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, Unpack

from fdrpower.commands.batch import prepare
from fdrpower.core.designs.custom import Design as Design
from fdrpower.core.errors import InputError as InputError
from fdrpower.core.errors import NoAnswerError as NoAnswerError
from fdrpower.core.errors import as_keyword, spelled
from fdrpower.inputs.commands import COMMANDS
from fdrpower.inputs.gather import Layer, gather
from fdrpower.inputs.keys import common, pvalues, simulation, study
from fdrpower.inputs.sweeps import swept_keys
from fdrpower.result import Result as Result

F = TypeVar("F", bound=Callable[..., Any])


def _documented(function: F) -> F:
    """Let help() and notebooks list the keywords, from their declarations."""
    command = COMMANDS[function.__name__.replace("_", "-")]
    signature = inspect.signature(function)
    own = [item for item in signature.parameters.values() if item.kind is not item.VAR_KEYWORD]
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint.__origin__)
        for name, hint in command.keywords.__annotations__.items()
        if name not in signature.parameters
    ]
    function.__signature__ = signature.replace(parameters=own + keywords)  # type: ignore[attr-defined]
    lines = [f"{item.name}: {command.inputs[item.name.rstrip('_')].help}" for item in keywords]
    function.__doc__ = "\n".join(
        [inspect.cleandoc(function.__doc__ or ""), "", *(spelled(line, as_keyword) for line in lines)]
    )
    return function


def _call(name: str, keywords: Mapping[str, Any]) -> Result:
    command = COMMANDS[name]
    given = gather(command.inputs, Layer(keywords), sweeps=command.sweeps)
    if swept := swept_keys(given.values):
        raise InputError(
            f"{swept[0]} has several values, and this function gives one result. Use fdrpower.run."
        )
    return next(prepare(command, given).answers(all_cores=False))


@_documented
def power(**inputs: Unpack[study.PowerKeys]) -> Result:
    """Average power: the expected share of true effects that a study finds."""
    return _call("power", inputs)


@_documented
def lpower(**inputs: Unpack[study.LPowerKeys]) -> Result:
    """The chance of finding at least a share `lambda_`, or a number `at_least`, of the true effects."""
    return _call("lpower", inputs)


@_documented
def samplesize(**inputs: Unpack[study.SampleSizeKeys]) -> Result:
    """The smallest whole n that reaches `power`. Raises NoAnswerError if none does."""
    return _call("samplesize", inputs)


@_documented
def control_fdf(**inputs: Unpack[study.PowerKeys]) -> Result:
    """The reduced level at which BH holds P(FDF > fdf_bound) to `fdf_prob`, and the power there."""
    return _call("control-fdf", inputs)


@_documented
def lme(**inputs: Unpack[study.LmeKeys]) -> Result:
    """Subjects with replicates. Whichever of `slope`, `n` and `power` is left out is solved."""
    return _call("lme", inputs)


@_documented
def simulate(**inputs: Unpack[simulation.SimulateKeys]) -> Result:
    """Estimates from simulated studies, each with its standard error under the same key plus `_se`."""
    return _call("simulate", inputs)


@_documented
def hmp(file: pvalues.Values | None = None, /, **inputs: Unpack[pvalues.HmpKeys]) -> Result:
    """The harmonic mean p-value of a results file, a sequence of p-values, or a mapping of columns."""
    return _call("hmp", _with(inputs, file=file))


@_documented
def adjust(file: pvalues.Values | None = None, /, **inputs: Unpack[pvalues.AdjustKeys]) -> Result:
    """Adjusted p-values for a results file, a sequence of p-values, or a mapping of columns."""
    return _call("adjust", _with(inputs, file=file))


@_documented
def dist(
    law: str | None = None, function: str | None = None, /, **inputs: Unpack[pvalues.DistKeys]
) -> Result:
    """The density, a tail, quantiles or a sample of a law, as `rows` of `x` and `value`."""
    return _call("dist", _with(inputs, law=law, function=function))


@_documented
def run(file: Any = None, /, **inputs: Unpack[common.RunKeys]) -> list[Result]:
    """A batch: a path, a list of jobs, or a mapping with `defaults` and `jobs`. Jobs may sweep.

    A scenario with no answer gives a result whose `error` says why.
    """
    command = COMMANDS["run"]
    given = gather(command.inputs, Layer(_with(inputs, file=file)))
    return list(prepare(command, given).answers(all_cores=False))


def _with(keywords: Mapping[str, Any], **positional: Any) -> dict[str, Any]:
    return {key: value for key, value in positional.items() if value is not None} | dict(keywords)
