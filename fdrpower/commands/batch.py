"""One or many scenarios: all are checked before any is answered, and answers come in order."""

import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from fdrpower.commands.dispatch import answer, check, module_of
from fdrpower.commands.scenario import Scenario
from fdrpower.core.errors import KEY, InputError, NoAnswerError
from fdrpower.core.progress import tracking
from fdrpower.inputs.commands import COMMANDS, Command
from fdrpower.inputs.gather import Given
from fdrpower.inputs.sweeps import MAX_SCENARIOS, combinations, count_of, swept_keys, too_many
from fdrpower.output.files import check_outputs
from fdrpower.result import Result

# Work that would take less than this is not worth starting processes for.
_WORTH_SHARING = 0.5
_CHUNK_SECONDS = 0.1


@dataclass
class _Job:
    where: str
    command: str
    values: dict[str, Any]
    only: Scenario[Any] | None = None
    """The checked scenario of a job that is no sweep, which spares reading its file twice."""


@dataclass
class Batch:
    jobs: list[_Job]
    count: int
    many: bool
    """Whether this is a sweep or a run, even of one scenario."""
    swept: Sequence[str] = ()
    """The inputs that a lone command sweeps."""
    input_keys: dict[str, None] = field(default_factory=dict)
    result_keys: dict[str, None] = field(default_factory=dict)

    @property
    def commands(self) -> set[str]:
        return {job.command for job in self.jobs}

    @property
    def columns(self) -> list[str]:
        """For a flat table. A key that is both an input and a result has one column."""
        name, explanation = (any(job.values.get(key) for job in self.jobs) for key in ("name", "explain"))
        keys = ["name"] * name + ["command", *self.input_keys, *self.result_keys, "method", "warnings"]
        return [*dict.fromkeys(keys), *["explanation"] * explanation, *["error"] * self.many]

    def scenarios(self) -> Iterator[Scenario[Any]]:
        for job in self.jobs:
            yield from (
                [job.only] if job.only else (check(job.command, each) for each in combinations(job.values))
            )

    def answers(self, *, all_cores: bool) -> Generator[Result, None, None]:
        """In a sweep or run, a scenario with no answer gets a record with `error`."""
        if not self.many:
            yield answer(next(self.scenarios()))
            return
        # Results that hold a user's table stay in this process.
        shareable = all_cores and all(COMMANDS[name].sweeps for name in self.commands)
        with tracking(f"{self.count:,} scenarios") as update:
            for done, result in enumerate(self._answers(shareable), 1):
                yield result
                update(done / self.count)

    def _answers(self, shareable: bool) -> Iterator[Result]:
        spent = 0.0
        for done, scenario in enumerate(self.scenarios(), 1):
            start = time.perf_counter()
            result = _answer_or_error(scenario)
            spent += time.perf_counter() - start
            yield result
            left = self.count - done
            if shareable and left > 1 and spent > _CHUNK_SECONDS / 2 and spent / done * left > _WORTH_SHARING:
                yield from self._shared(done, size=max(int(_CHUNK_SECONDS * done / spent), 1))
                return

    def _shared(self, done: int, size: int) -> Iterator[Result]:
        from fdrpower.commands.workers import on_all_cores

        questions = ((job.command, each) for job in self.jobs for each in combinations(job.values))
        rest = islice(questions, done, None)
        for results in on_all_cores(_answer_chunk, iter(lambda: list(islice(rest, size)), [])):
            yield from results


def _answer_or_error(scenario: Scenario[Any]) -> Result:
    try:
        return answer(scenario)
    except (NoAnswerError, InputError) as error:
        return scenario.result(None, {}, error=error.message)


def _answer_chunk(questions: list[tuple[str, dict[str, Any]]]) -> list[Result]:
    return [_answer_or_error(check(command, values)) for command, values in questions]


def prepare(command: Command, given: Given) -> Batch:
    """Check everything: the inputs of every scenario, and the files that will be written."""
    named: Iterable[tuple[str, Command, Given]] = [("", command, given)]
    if command.name == "run":
        from fdrpower.inputs.jobs import read_jobs

        named = read_jobs(given.values.get("file"), given.values.get("sheet"))
    jobs, sources, outputs = [], list(given.sources), dict(given.outputs)
    for where, own_command, own in named:
        sources += own.sources
        outputs |= {f"{where}: {flag}" if where else flag: path for flag, path in own.outputs.items()}
        jobs.append(_job(where, own_command, own, explain=given.values.get("explain", False)))
    count = sum(count_of(job.values) for job in jobs)
    if count > MAX_SCENARIOS:
        raise too_many(count, "This")
    check_outputs(outputs, sources)
    swept = swept_keys(given.values)
    batch = Batch(jobs, count, command.name == "run" or bool(swept), swept)
    with tracking("Checking") as update:
        for done, scenario in enumerate(_checked(jobs, many=batch.many), 1):
            batch.input_keys |= dict.fromkeys(scenario.inputs)
            batch.result_keys |= dict.fromkeys(scenario.keys)
            update(done / count)
    return batch


def _job(where: str, command: Command, given: Given, *, explain: bool) -> _Job:
    module = module_of(command.name)
    try:
        if hasattr(module, "settle"):
            module.settle(command.name, given)
        if swept_keys(given.values) and {"detail", "example"} & given.values.keys():
            raise InputError(
                f"{KEY.detail} and {KEY.example} are for one scenario, and this is a sweep. Remove them."
            )
    except InputError as error:
        raise InputError(f"{where}: {error.message}" if where else error.message) from None
    notes = (*given.notes, *getattr(given.values.get("effects"), "notes", ()))
    values = {key: value for key, value in given.values.items() if key in command.inputs}
    return _Job(where, command.name, {"explain": explain} | values | {"notes": notes})


def _checked(jobs: list[_Job], *, many: bool) -> Iterator[Scenario[Any]]:
    for job in jobs:
        swept, module = swept_keys(job.values), module_of(job.command)
        for values in combinations(job.values):
            try:
                scenario = check(job.command, values)
                if many and hasattr(module, "check_work"):
                    module.check_work(scenario)
            except InputError as error:
                at = ", ".join(f"{key} = {values[key]}" for key in swept)
                where = ", ".join(filter(None, [job.where, at and f"at {at}"]))
                raise InputError(f"{where}: {error.message}" if where else error.message) from error.__cause__
            job.only = None if swept else scenario
            yield scenario
