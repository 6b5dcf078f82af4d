"""The same traffic under other signalling or at another speed."""

from attrs import evolve

from railsim.graph import EventGraph
from railsim.model import InputError, Scenario, Timetable, as_run, stops_made


def vary(scenario: Scenario, separation: str | None, approach_blocks: int | None, speed_kmh: float | None) -> Scenario:
    """Asking for approach blocks implies blocking times, unless a separation is named."""
    rules = scenario.rules
    if separation == "headway" and rules.headway_s is None:
        cause = "needs departure and arrival headways; give them under [rules.headway_s] in the scenario"
        raise InputError(cause, place="separation")
    if approach_blocks is not None:
        rules = evolve(rules, separation="blocking", blocking=evolve(rules.blocking, approach_blocks=approach_blocks))
    scenario = evolve(scenario, rules=evolve(rules, separation=separation or rules.separation))
    return scenario if speed_kmh is None else _at_speed(scenario, speed_kmh)


def without_windows(scenario: Scenario) -> Scenario:
    """With no departure windows, opening hours or maintenance."""
    return scenario.with_trains(
        (evolve(train, earliest=None, latest=None) for train in scenario.all_trains),
        sections=tuple(evolve(section, closed=()) for section in scenario.sections),
        rules=evolve(scenario.rules, open=None, close=None),
    )


def speed_warnings(scenario: Scenario) -> list[str]:
    """Return a warning if running times must be scaled from a top speed that the scenario does not give."""
    used = dict.fromkeys(route.train_class for route in scenario.routes.values())
    guessed = [(c.id, kmh) for c in used if not c.speed_kmh and (kmh := _best_pace_kmh(scenario, c.id))]
    if not guessed:
        return []
    name, kmh = guessed[0]
    return [
        f"Class {name} has no speed_kmh, so its best mean pace, {kmh:.0f} km/h, was taken as its top speed, and its "
        "running times were scaled from that. Its real top speed is higher, so the what-if flatters: give speed_kmh."
    ]


def only_these_trains(scenario: Scenario, timetable: Timetable) -> Scenario:
    """Return the scenario of this timetable alone: only its trains, and no windows or maintenance."""
    routes = (route for train, route in scenario.routes.items() if train in timetable.calls)
    trains = (part for route in routes for part in route.parts.values())
    return without_windows(scenario.with_trains(trains, timetable=timetable))


def retime(before: EventGraph, after: EventGraph, timetable: Timetable) -> Timetable:
    """From the same departures and with the same dwells, each run keeps its ratio to the minimum running time."""
    retimed = {}
    for train, route in before.scenario.routes_in(timetable).items():
        times = timetable.events(train)
        stops = stops_made(route, times)
        courses = before.course(route), after.course(as_run(after.scenario.routes[train], timetable.calls[train]))
        events = retimed[train] = times[:2]
        for leg in range(len(stops) - 1):
            old_s, new_s = (course.run_s(leg, stops[leg], stops[leg + 1]) for course in courses)
            left, reached, leaves = times[2 * leg + 1 : 2 * leg + 4]
            arrival_s = events[-1] + round((reached - left) * new_s / old_s)
            events += [arrival_s, arrival_s + leaves - reached]
    return timetable.never_held().retimed(retimed)


def _at_speed(scenario: Scenario, speed_kmh: float) -> Scenario:
    """Every class gets this top speed. Given running times scale with it, from the class's speed or its best pace."""
    classes = tuple(evolve(train_class, speed_kmh=speed_kmh) for train_class in scenario.classes)
    factors = {}
    for train_class in scenario.classes:
        name = train_class.id
        factors[name] = (train_class.speed_kmh or _best_pace_kmh(scenario, name) or speed_kmh) / speed_kmh
    sections = tuple(
        evolve(section, run_s={name: max(1, round(run_s * factors[name])) for name, run_s in section.run_s.items()})
        for section in scenario.sections
    )
    return evolve(scenario, classes=classes, sections=sections)


def _best_pace_kmh(scenario: Scenario, train_class: str) -> float | None:
    timed = (section for section in scenario.sections if train_class in section.run_s)
    return max((3600 * section.length_km / section.run_s[train_class] for section in timed), default=None)
