"""Station tracks that other locks keep from ever filling, so that the kernels need not count them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from railsim.fast.envelopes import Envelope, Span, Spans
from railsim.graph import Resource

_COUNTED = "track", "platform"


def never_full(envelopes: Sequence[Envelope]) -> set[Resource]:
    """Return the counted station tracks that can never be full.

    A train may hold a track only while it holds some other resource: a headway, a block, or one of fewer platforms.
    If all those resources together admit no more trains than there are tracks, the tracks need no count.
    """
    guards: dict[Resource, set[Resource | None]] = defaultdict(set)
    for envelope in envelopes:
        for (call, _, stops), spans in envelope.at_call.items():
            for (resource, _), span in spans.items():
                if resource.kind in _COUNTED:
                    stands = stops and (0 < call < len(envelope.stops) - 1 or envelope.fixed)
                    own = {_fewer(resource, span, spans)} if stands else _on_lines(envelope, call, stops, span)
                    guards[resource] |= own
    return {
        resource
        for resource, own in guards.items()
        if None not in own and sum(guard.capacity for guard in own if guard) <= resource.capacity
    }


def _fewer(resource: Resource, span: Span, spans: Spans) -> Resource | None:
    """Return a smaller group of tracks that the train holds for just as long."""
    alike = (other for (other, _), own in spans.items() if other.kind in _COUNTED and own == span)
    return next((other for other in alike if other.capacity < resource.capacity), None)


def _on_lines(envelope: Envelope, call: int, stops: bool, span: Span) -> set[Resource | None]:
    """Return what guards the track of a train that does not dwell, on each way in or else on each way out.

    None stands for a way on which nothing does.
    """
    for leg in (call - 1, call):
        if 0 <= leg < len(envelope.stops) - 1:
            guards = set(_beside(envelope, leg, stops, span, arriving=leg < call))
            if None not in guards:
                return guards
    return {None}


def _beside(envelope: Envelope, leg: int, stops: bool, span: Span, *, arriving: bool) -> Iterator[Resource | None]:
    variants = (stops, 2 + stops) if arriving else (2 * stops, 2 * stops + 1)
    for key in ((leg, row, variant) for row in range(len(envelope.timings.run_s[leg])) for variant in variants):
        if key in envelope.run_s:
            at_s = envelope.run_s[key] if arriving else 0
            start_s, end_s = at_s + span.start_s, at_s + max(span.end_s, span.start_s + span.least_s)
            covering = {
                resource: own.start_s
                for (resource, _), own in envelope.on_leg[key].items()
                if resource.capacity == 1 and resource.kind != "line" and own.start_s <= start_s and end_s <= own.end_s
            }
            # The lock that is taken last is the one at the station, which trains of other speeds have in common.
            yield max(covering, key=covering.__getitem__, default=None)
