"""The frozen classes that describe a railway. Nothing here imports the rest of railsim."""

from railsim.model.clock import DAY_S, format_clock, parse_clock
from railsim.model.errors import InputError, require_known, unknown
from railsim.model.layouts import Layout, StationRoute, StationTrack
from railsim.model.network import Closure, Leg, Network, Section, SectionTrack, Station
from railsim.model.rules import Blocking, Headway, HeadwayOverride, Headways, Rules
from railsim.model.scenario import Scenario
from railsim.model.studies import Mix, PrimaryDelay, Service, Site
from railsim.model.timetable import Call, Timetable, as_run, calls_at, stops_made
from railsim.model.trains import Route, Train, TrainClass

__all__ = [
    "DAY_S",
    "Blocking",
    "Call",
    "Closure",
    "Headway",
    "HeadwayOverride",
    "Headways",
    "InputError",
    "Layout",
    "Leg",
    "Mix",
    "Network",
    "PrimaryDelay",
    "Route",
    "Rules",
    "Scenario",
    "Section",
    "SectionTrack",
    "Service",
    "Site",
    "Station",
    "StationRoute",
    "StationTrack",
    "Timetable",
    "Train",
    "TrainClass",
    "as_run",
    "calls_at",
    "format_clock",
    "parse_clock",
    "require_known",
    "stops_made",
    "unknown",
]
