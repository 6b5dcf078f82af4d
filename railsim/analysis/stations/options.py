"""What the station formulas take as given."""

from collections.abc import Iterable

from attrs import evolve, field, fields, frozen

from railsim.model import InputError, require_known
from railsim.model.bounds import not_negative, one_of, positive


@frozen(kw_only=True)
class StationOptions:
    """The times are assumptions of ours; the shares lie in the ranges that the methods give."""

    route_setting_s: int = field(default=30, validator=positive)
    entry_throat_s: int = field(default=45, validator=not_negative)
    coming_to_stand_s: int = field(default=30, validator=not_negative)
    end_dwell_s: int = field(default=300, validator=not_negative)
    """The dwell at a train's first or last station, where the timetable shows none."""
    leaving_s: int = field(default=45, validator=not_negative)
    passing_s: int = field(default=20, validator=not_negative)
    depot_move_s: int = field(default=90, validator=not_negative)
    pause_s: int = field(default=15, validator=not_negative)
    fixed_s: int = field(default=0, validator=not_negative)
    """How long work other than trains and maintenance takes each switch group in the day."""
    track_idle: float = field(default=0.2, validator=not_negative)
    track_use: float = field(default=0.9, validator=positive)
    throat_idle: float = field(default=0.25, validator=not_negative)
    peak_throat_idle: float = field(default=0.1, validator=not_negative)
    rank_by: str = field(default="day", validator=one_of("day", "peak"))

    def __attrs_post_init__(self) -> None:
        for name in ("track_idle", "throat_idle", "peak_throat_idle"):
            if getattr(self, name) >= 1:
                raise InputError(f"must be a share below 1, such as 0.2, not {getattr(self, name)}", place=name)
        if self.track_use > 1:
            raise InputError(f"must be a share up to 1, such as 0.9, not {self.track_use}", place="track_use")

    def with_settings(self, settings: Iterable[str]) -> "StationOptions":
        """With numbers changed, each written as "pause_s=20"."""
        types = {known.name: known.type for known in fields(StationOptions) if known.type in (int, float)}
        changes = {}
        for setting in settings:
            name, _, value = (part.strip() for part in setting.partition("="))
            require_known("setting", name, types)
            try:
                changes[name] = types[name](value)
            except ValueError:
                wanted = "whole seconds" if types[name] is int else "a number"
                raise InputError(f"must be {wanted}, not {value!r}", place=name) from None
        return evolve(self, **changes)
