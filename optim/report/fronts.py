"""What the reports of all fronts share."""

from collections.abc import Sequence

from optim.timetabling.result import point_name
from railsim.model import Scenario, Timetable
from railsim.report.views import View


def point_files(front: Sequence[Timetable]) -> dict[str, Timetable]:
    return {point_name(position): timetable for position, timetable in enumerate(front)}


def point_views(scenario: Scenario, front: Sequence[Timetable]) -> tuple[View, ...]:
    return tuple(View(f"Point {number}", scenario, timetable) for number, timetable in enumerate(front, 1))
