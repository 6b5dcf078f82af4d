"""Passengers take seats, first come, first served (Liao, Li, Miao and Meng, 2024, algorithm 2)."""

from typing import NamedTuple

from railsim.fast.jit import UNBOUNDED, Ints, inner, kernel

DEPARTURE, ARRIVAL, TRAIN, BOARD, ALIGHT = range(5)
"""The columns of `rides`. A ride takes the seats `free[BOARD:ALIGHT]`."""
NO_RIDE = -1


class Offer(NamedTuple):
    rides: Ints
    """Sorted by pair of stations, and then by departure."""
    starts: Ints
    """The rides of pair `origin * stations + destination` are `starts[pair]` up to `starts[pair + 1]`."""
    stations: int
    free: Ints
    """The seats left on each section of each train."""
    skip: Ints
    """The rides from `ride` up to `skip[ride]` are known to be full. No seat is ever given back, so they stay so."""


@kernel
def board(
    offer: Offer, pairs: Ints, ready: Ints, max_wait_s: int, connection_s: int, first: Ints, second: Ints
) -> None:
    """Fills in each passenger's rides. All who can travel direct are seated before anyone who must change."""
    for who in range(len(pairs)):
        ride = _with_seat(offer, pairs[who], _leaving_from(offer, pairs[who], ready[who]))
        if ride != NO_RIDE and offer.rides[ride, DEPARTURE] <= ready[who] + max_wait_s:
            first[who] = ride
            _sit(offer, ride)
    for who in range(len(pairs)):
        if first[who] == NO_RIDE:
            first[who], second[who] = _connection(offer, pairs[who], ready[who], ready[who] + max_wait_s, connection_s)
            if first[who] != NO_RIDE:
                _sit(offer, first[who])
                _sit(offer, second[who])


@inner
def _connection(offer: Offer, pair: int, ready_s: int, latest_s: int, connection_s: int) -> tuple[int, int]:
    """The two rides that leave first; among those, that arrive first; among those, that change first."""
    rides, origin, destination = offer.rides, pair // offer.stations, pair % offer.stations
    best, times = (NO_RIDE, NO_RIDE), (latest_s, UNBOUNDED, UNBOUNDED)
    for change in range(offer.stations):
        there, onward = origin * offer.stations + change, change * offer.stations + destination
        if offer.starts[onward] == offer.starts[onward + 1]:
            continue
        ride = _with_seat(offer, there, _leaving_from(offer, there, ready_s))
        while ride != NO_RIDE and rides[ride, DEPARTURE] <= times[0]:
            then = _first_to_arrive(offer, onward, rides[ride, ARRIVAL] + connection_s, rides[ride, TRAIN])
            if then != NO_RIDE:
                found = rides[ride, DEPARTURE], rides[then, ARRIVAL], rides[ride, ARRIVAL]
                if found < times:
                    best, times = (ride, then), found
            # A later train may overtake this one and make a connection, but none that is gone before this one leaves.
            elif _with_seat(offer, onward, _leaving_from(offer, onward, rides[ride, DEPARTURE])) == NO_RIDE:
                break
            ride = _with_seat(offer, there, ride + 1)
    return best


@inner
def _first_to_arrive(offer: Offer, pair: int, ready_s: int, other_than: int) -> int:
    best, arrival_s = NO_RIDE, UNBOUNDED
    ride = _with_seat(offer, pair, _leaving_from(offer, pair, ready_s))
    while ride != NO_RIDE and offer.rides[ride, DEPARTURE] < arrival_s:
        if offer.rides[ride, ARRIVAL] < arrival_s and offer.rides[ride, TRAIN] != other_than:
            best, arrival_s = ride, offer.rides[ride, ARRIVAL]
        ride = _with_seat(offer, pair, ride + 1)
    return best


@inner
def _leaving_from(offer: Offer, pair: int, time_s: int) -> int:
    low: int = offer.starts[pair]
    high = offer.starts[pair + 1]
    while low < high:
        middle = (low + high) // 2
        if offer.rides[middle, DEPARTURE] < time_s:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _with_seat(offer: Offer, pair: int, start: int) -> int:
    """The pair's first ride from this one on that has a seat all the way."""
    ride, end = start, offer.starts[pair + 1]
    while ride < end and (offer.skip[ride] > ride or _full(offer, ride)):
        ride = max(offer.skip[ride], ride + 1)
    if start < end:
        offer.skip[start] = ride
    return ride if ride < end else NO_RIDE


@inner
def _full(offer: Offer, ride: int) -> bool:
    section = offer.rides[ride, BOARD]
    while section < offer.rides[ride, ALIGHT] and offer.free[section] > 0:
        section += 1
    return bool(section < offer.rides[ride, ALIGHT])


@inner
def _sit(offer: Offer, ride: int) -> None:
    for section in range(offer.rides[ride, BOARD], offer.rides[ride, ALIGHT]):
        offer.free[section] -= 1
