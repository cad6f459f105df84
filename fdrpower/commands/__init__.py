"""The steps between checked values and a result, one module to a family of commands.

Each module has `check(command, values) -> Scenario` and `answer(scenario) -> Result`, and may have
`settle(command, given)`, which drops what a config holds but the command must find for itself,
and `check_work(scenario)`, which refuses work past a limit before the rest of a batch has run.
"""
