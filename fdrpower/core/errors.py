"""The two ways in which a question goes unanswered. Messages name inputs by their flags."""


class InputError(ValueError):
    """An input is missing, out of range or contradictory (exit code 2)."""


class TooLargeError(InputError):
    """The work is past a method's stated limit."""


class NoAnswerError(Exception):
    """A valid question has no answer, such as a power that no sample size reaches (exit code 3)."""


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")
