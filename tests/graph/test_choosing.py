"""The track chooser, against cases worked out by hand and against trying every combination."""

import random
from itertools import accumulate, combinations, product

import pytest
from attrs import evolve

from railsim.graph import EventGraph, Hold, Lock, Moment, Resource, Use
from railsim.graph.choosing import Choice, Option, fewest_clashes
from railsim.model import Call, SectionTrack, StationTrack, Timetable, TrainClass
from tests.signalling.railway import railway, with_layout
from tests.support import headways, line, timetable, train

TRACKS = {name: Resource(name, "berth", "B") for name in "123"} | {"yard": Resource("yard", "track", "B", 2)}


def option(track, start_s, end_s, **fields):
    lock = Lock(TRACKS[track], 0, Moment(0), Moment(1), Use("T", True, True))
    return Option(track, [Hold(start_s, end_s, "", lock)], **fields)


def random_choices(seed):
    rng, choices = random.Random(seed), []
    for start_s in sorted(rng.sample(range(60), 7)):
        end_s = start_s + rng.randint(5, 40)
        options = [
            option(track, start_s, end_s, short_s=rng.choice([0, 0, 0, -4, 1, 9]), last_resort=rng.random() < 0.2)
            for track in rng.sample(sorted(TRACKS), rng.randint(1, 3))
        ]
        choices.append(Choice(start_s, str(start_s), 0, options))
    return choices


def badness(choices, ranks):
    """Return the clashes, and then the seconds that they lack together with the last resorts."""
    taken = [choice.options[rank] for choice, rank in zip(choices, ranks)]
    lacking_s = [each.short_s for each in taken if each.short_s > 0]
    for first, second in combinations(taken, 2):
        overlap_s = first.holds[0].end_s - second.holds[0].start_s
        if first.track == second.track != "yard" and overlap_s > 0:
            lacking_s.append(overlap_s)
    yard = [each.holds[0] for each in taken if each.track == "yard"]
    too_many = sum(max(0, sum(a.start_s <= b.start_s < a.end_s for a in yard) - 2) for b in yard)
    return len(lacking_s) + too_many, sum(lacking_s) + sum(each.last_resort for each in taken)


@pytest.mark.parametrize("seed", range(40))
def test_no_combination_is_better(seed):
    choices = random_choices(seed)
    ranks = [[each.track for each in c.options].index(track) for c, track in zip(choices, fewest_clashes(choices))]
    every = product(*(range(len(choice.options)) for choice in choices))
    assert badness(choices, ranks) == min(badness(choices, other) for other in every)


def test_a_train_gives_up_its_first_track_to_save_a_later_one_its_last_resort():
    first = Choice(0, "X", 0, [option("1", 0, 20), option("2", 0, 20)])
    second = Choice(10, "Y", 0, [option("1", 10, 30), option("3", 10, 30, last_resort=True)])
    assert fewest_clashes([first, second]) == ["2", "1"]


@pytest.mark.parametrize(("short_s", "tracks"), [(0, ["1", "3"]), (1, ["2", "1"])])
def test_the_first_train_has_first_pick_unless_a_clash_calls_for_a_search(short_s, tracks):
    # The search passes over the fewest options: one of X's rather than two of Y's.
    first = Choice(0, "X", 0, [option(track, 0, 20, short_s=short_s) for track in "12"])
    second = Choice(10, "Y", 0, [option("1", 10, 30), option("yard", 10, 30, last_resort=True), option("3", 10, 30)])
    assert fewest_clashes([first, second]) == tracks


def test_the_options_passed_over_add_up():
    # X on 2 passes over one option and leaves the others their first. X on 1 makes each of them pass over one.
    first = Choice(0, "X", 0, [option(track, 0, 40, short_s=1) for track in "12"])
    others = [Choice(at_s, "Y", 0, [option(track, at_s, at_s + 5) for track in "13"]) for at_s in (10, 20)]
    assert fewest_clashes([first, *others]) == ["2", "1", "1"]


def test_a_second_counts_for_more_than_hundreds_of_preferences():
    options = [*[Option("preferred", [], short_s=2)] * 500, Option("faster", [], short_s=1)]
    assert fewest_clashes([Choice(0, "X", 0, options)]) == ["faster"]


def test_of_holds_that_start_together_the_shorter_leads():
    second = Choice(0, "Y", 0, [option("1", 0, 10), option("2", 0, 10, short_s=11)])
    assert fewest_clashes([Choice(0, "X", 0, [option("1", 0, 30)]), second]) == ["1", "1"]


def test_the_options_of_one_choice_do_not_clash_with_each_other():
    options = [option("1", 0, 10)._replace(track=name) for name in "ab"]
    assert fewest_clashes([Choice(0, "X", 0, options)]) == ["a"]


def test_a_choice_made_later_may_lock_earlier():
    given = [Choice(10, name, 0, [option("yard", 10, 30)]) for name in "XY"]
    assert fewest_clashes([*given, Choice(20, "Z", 0, [option("yard", 0, 30), option("1", 0, 30)])])[2] == "1"


def test_two_trains_too_many_count_as_two_clashes():
    given = [Choice(0, str(n), 0, [option(track, 0, 30)]) for n, track in enumerate(["yard"] * 3 + ["1"] * 2)]
    assert fewest_clashes([*given, Choice(10, "Z", 0, [option("1", 10, 30), option("yard", 10, 30)])])[5] == "yard"


def test_last_resorts_are_as_few_as_can_be():
    def choice(start_s, end_s, usual):
        options = [option("1", start_s, end_s) for _ in range(usual)]
        return Choice(start_s, str(start_s), 0, [*options, option("2", start_s, end_s, last_resort=True)])

    # The first train passes over three options to reach its last resort. That still beats two last resorts.
    assert fewest_clashes([choice(0, 40, usual=3), choice(10, 15, usual=1), choice(20, 25, usual=1)]) == ["2", "1", "1"]


def test_two_options_clash_once_and_by_their_worst_overlap():
    def both(start_s, first_end_s, second_end_s):
        return Option("1", option("1", start_s, first_end_s).holds + option("2", start_s, second_end_s).holds)

    # Y overlaps X by 10 s and by 30 s, or else is too slow by `short_s`.
    for ends_s, (short_s, track) in product([(20, 40), (40, 20)], [(29, "3"), (31, "1")]):
        second = Choice(10, "Y", 0, [both(10, 50, 50), option("3", 10, 50, short_s=short_s)])
        assert fewest_clashes([Choice(0, "X", 0, [both(0, *ends_s)]), second]) == ["1", track]


def chosen(scenario, plan, column):
    calls = EventGraph(scenario).plan(plan).calls
    return {name: "".join(getattr(call, column) or "-" for call in own) for name, own in calls.items()}


def with_relief(trains):
    """Each section has a main track, and a relief track on which its 10 km take 900 s and not 600."""
    kind = TrainClass(id="T", start_s=30, stop_s=50, may_wait=True)
    scenario = line([4] * 4, trains, classes=[kind], station={"A": {"boundary": True}})
    tracks = (
        SectionTrack(origin=a, destination=b, id=name, direction="down", speed_kmh=speed_kmh)
        for a, b in ("AB", "BC", "CD")
        for name, speed_kmh in (("m", None), ("r", 40))
    )
    return evolve(scenario, section_tracks=tuple(tracks))


@pytest.mark.parametrize(("leg", "least_s"), [(0, 900), (1, 900 + 50), (2, 900 + 30 + 50)])
@pytest.mark.parametrize(("short_s", "track"), [(19, "r"), (21, "m")])
def test_a_train_takes_the_track_on_which_it_lacks_least(leg, least_s, short_s, track):
    # On this leg Y is 100 s behind X. That lacks 20 s of the headway, and the relief track lacks `short_s`.
    runs_s = [least_s - short_s if each == leg else 700 for each in range(3)]
    events = list(accumulate([500, 0, runs_s[0], 0, runs_s[1], 60, runs_s[2], 0]))
    departure_s, arrival_s = events[2 * leg + 1] - 100, events[2 * leg + 2] - 100
    way = "ABCD"[leg : leg + 2]
    ahead = Call(way[0], departure_s, departure_s, line="m"), Call(way[1], arrival_s, arrival_s)
    plan = Timetable({"X": ahead, "Y": tuple(map(Call, "ABCD", events[::2], events[1::2]))})
    lines = chosen(with_relief([train("X", way), train("Y", "AD", stops="C")]), plan, "line")
    assert lines["Y"] == "m" * leg + track + "m" * (2 - leg) + "-"


def test_a_train_takes_another_track_rather_than_run_through_the_one_ahead():
    scenario = evolve(with_relief([train("X", "AB"), train("Y", "AB")]), rules=headways(0, 0))
    assert chosen(scenario, timetable(X="A 0:00, B 0:30", Y="A 0:05, B 0:17"), "line") == {"X": "r-", "Y": "m-"}


def test_every_track_is_offered_on_one_leg_while_that_of_another_is_given():
    a, b, c = timetable(X="A 0:00, B 0:10, C 0:20").calls["X"]
    plan = Timetable({name: (evolve(a, line=track), b, c) for name, track in zip("XYZ", "321")})
    scenario = line([4] * 3, [train(name, "AC") for name in "XYZ"])
    scenario = evolve(scenario, sections=tuple(evolve(section, tracks=6) for section in scenario.sections))
    assert chosen(scenario, plan, "line") == {"X": "31-", "Y": "22-", "Z": "13-"}


def with_tracks(*trains):
    """B and C each have a platform track, 1, and a through track, 2."""
    tracks = (StationTrack(station=at, id=name, through=name == "2") for at in "BC" for name in "12")
    scenario = line([2, 1, 1, 2], [], station={at: {"through_tracks": 1} for at in "BC"})
    return evolve(scenario, trains=trains, station_tracks=tuple(tracks))


def test_a_train_takes_a_through_track_unless_it_stands_or_asks_for_another():
    scenario = with_tracks(train("X", "AD"), train("Y", "AD", tracks={"B": "1"}))
    plan = timetable(X="A 0:00, B 0:10, C 0:20-0:21, D 0:31", Y="A 1:00, B 1:10, C 1:20, D 1:30")
    assert chosen(scenario, plan, "track") == {"X": "-21-", "Y": "-12-"}


def test_a_track_in_the_timetable_stays_while_the_others_are_chosen():
    a, b, c, d = timetable(X="A 0:00, B 0:10, C 0:20, D 0:30").calls["X"]
    plan = Timetable({"X": (a, evolve(b, track="1"), c, d)})
    assert chosen(with_tracks(train("X", "AD", tracks={"B": "2"})), plan, "track") == {"X": "-12-"}


def test_a_train_that_stands_where_no_track_is_long_enough_still_gets_one():
    plan = timetable(X="A 0:00, B 0:05-0:06, C 0:10")
    assert chosen(with_layout(railway(train("X", "AC")), length_m=50), plan, "track") == {"X": "-1-"}


def test_a_train_takes_another_track_to_keep_off_a_switch_group_in_use():
    # X has left track 1 when Y comes, but holds its way out for 90 s.
    scenario = with_layout(railway(rules=headways()))
    scenario = evolve(scenario, trains=(train("X", "AC", tracks={"B": "1"}), train("Y", "CA")))
    plan = timetable(X="A 0:00, B 0:05, C 0:10", Y="C 0:00, B 0:05:30, A 0:10")
    assert chosen(scenario, plan, "track") == {"X": "-1-", "Y": "-2-"}
