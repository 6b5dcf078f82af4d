"""The event graph: the one form in which every engine sees a railway.

An event is a train at a timing point: an arrival, a departure, or a signal at which it may be held. A step joins two
events, as a run or a dwell. Where a train has a choice, of a running track, a station track or a stop, its steps
branch. Locks hang on the events. The few rules that are no locks are stated once, as `Limits`.
"""

from railsim.dynamics.running import TOLERANCE_S
from railsim.graph.course import Course
from railsim.graph.event_graph import EventGraph
from railsim.graph.limits import Limits
from railsim.signalling.locks import HOME, STARTER, CallSignals, Hold, Lock, Moment, Resource, Signal, Use

__all__ = [
    "HOME",
    "STARTER",
    "TOLERANCE_S",
    "CallSignals",
    "Course",
    "EventGraph",
    "Hold",
    "Limits",
    "Lock",
    "Moment",
    "Resource",
    "Signal",
    "Use",
]
