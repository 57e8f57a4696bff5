"""What a scheduler needs to know about one job."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from posbind.planning.costs import Cost
from posbind.storage import Record

Inputs = Mapping[str, str | list[str]]


@dataclass(frozen=True)
class Job:
    """`task` is all that the job may know, as plain values; when it changes, the job runs again.

    `inputs` is a function where they are known only after a conformer search.
    """

    inputs: Inputs | Callable[[], Inputs]
    task: Record
    cost: Cost = field(default_factory=Cost)
