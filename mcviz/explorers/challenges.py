"""Tasks that the app checks against the live run."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

R = TypeVar("R")


@dataclass(frozen=True)
class Goal(Generic[R]):
    """Change the settings until the run meets a goal.

    `start` holds the settings to begin from, and those named in `keeps` must stay as they are there.
    `shortfall` says in a sentence why the run does not meet the goal yet, or gives None when it does.
    `solution` is one change of `start` that meets it.
    """

    task: str
    hint: str
    explanation: str
    start: Mapping[str, str]
    keeps: tuple[str, ...]
    shortfall: Callable[[R], str | None]
    solution: Mapping[str, str]


@dataclass(frozen=True)
class Prediction(Generic[R]):
    """Guess a number of the run that `start` sets up, to within a share `tolerance` of it, and then look."""

    task: str
    hint: str
    explanation: str
    start: Mapping[str, str]
    keeps: tuple[str, ...]
    answer: Callable[[R], float]
    tolerance: float = 0.1

    def is_right(self, guess: float, run: R) -> bool:
        answer = self.answer(run)
        return math.isclose(guess, answer, rel_tol=0, abs_tol=self.tolerance * abs(answer))


Challenge = Goal[R] | Prediction[R]
