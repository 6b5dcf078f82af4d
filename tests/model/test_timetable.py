from railsim.model import Call, Timetable

COLUMNS = ["train", "station", "arrival_s", "departure_s", "track", "line"]


def test_a_frame_has_one_row_a_call_in_seconds():
    night = (Call("B", 86_000, 86_100, "2", "3"), Call("A", 87_000, 87_000))
    frame = Timetable({"night": night, "early": (Call("A", 0, 60),)}).to_frame()
    assert list(frame.columns) == COLUMNS
    assert list(frame.itertuples(index=False, name=None)) == [
        ("night", "B", 86_000, 86_100, "2", "3"),
        ("night", "A", 87_000, 87_000, "", ""),
        ("early", "A", 0, 60, "", ""),
    ]
    assert frame.arrival_s.dtype.kind == frame.departure_s.dtype.kind == "i"


def test_an_empty_frame_keeps_its_columns():
    assert list(Timetable({}).to_frame().columns) == COLUMNS
