"""What the headings, names and marks of a plain timetable mean."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from railsim.io.cells import parse_time
from railsim.io.tables import Table
from railsim.model import InputError, unknown

_HEADINGS = {
    "train": "train trainno trainnumber trainid trainname trip tripid service zug zugnr zugnummer numerodetrain tren "
    "treno trein 车次 車次 列车 列車番号 열차번호 열차",
    "station": "station stationname stationid stopname stopid location bahnhof betriebsstelle haltestelle gare "
    "estacion stazione 车站 車站 站名 駅 駅名 역 역명",
    "arrival": "arrival arrivaltime arrive arrives arr arrtime a an ank ankunft ankunftszeit arrivee llegada arrivo "
    "aankomst 到 到达 到达时间 到达时刻 到站时间 到点 着 到着 도착 도착시각",
    "departure": "departure departuretime depart departs dep deptime d ab abf abfahrt abfahrtszeit salida partenza "
    "vertrek 发 开 出发 出发时间 出发时刻 发车时间 开车时间 发点 开点 発 出発 출발 출발시각",
    "time": "time zeit uhrzeit heure hora ora 时间 时刻 時刻 시각",
    "km": "km kmfromorigin distance distancekm kilometre kilometres kilometer kilometers entfernung pk 里程 公里 "
    "営業キロ 거리",
    "class": "class trainclass type traintype category gattung zuggattung categorie tipo 类型 车型 种类 種別 종별",
    "sequence": "seq sequence stopsequence order folge reihenfolge ordre orden 站序 站次 순서",
    "run": "trainindex run runid",
    "stop": "stop stops halt arret parada",
}
_DOTTED = re.compile(r"(\d\d?)[.h](\d\d)", re.ASCII)
_PASS = {"|", "\uff5c", "│", "↓", "↑", "レ", "pass", "通过", "通過", "통과"}
_NO_CALL = re.compile(r"[-\u2010-\u2015\uff0d─.:…·‖<>=~/\s]*|\|\|")


def _key(text: str) -> str:
    """Without letter case, accents, punctuation, or a remark in brackets."""
    bare = re.sub(r"(?<=\S)\s*[(\[].*[)\]]", "", unicodedata.normalize("NFKD", text).casefold())
    return "".join(filter(str.isalnum, bare))


_ROLES = {_key(word): role for role, words in _HEADINGS.items() for word in words.split()}


class Headings:
    """`columns` gives the file's heading for each role, where it is not a common one."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.given = {role.strip().casefold(): heading for role, heading in columns.items()}
        for role in self.given:
            if role not in _HEADINGS:
                cause = f"{unknown('column', role, _HEADINGS)}. The columns are {', '.join(_HEADINGS)}"
                raise InputError(cause, place="columns")
        self._roles = {heading.strip().casefold(): role for role, heading in self.given.items()}

    def role(self, cell: str) -> str | None:
        if given := self._roles.get(cell.casefold()):
            return given
        role = _ROLES.get(_key(cell))
        other_unit = role == "km" and re.search(r"[(\[]\s*(m|mi|miles)\s*[)\]]", cell, re.IGNORECASE)
        return None if role in self.given or other_unit else role


class Row(NamedTuple):
    table: Table
    line: int
    cells: list[str]
    sources: Sequence[tuple[int, str]]
    """The line and column of each cell in the file. A row of a turned table is a column there."""

    def error(self, cause: str, at: int | None = None) -> InputError:
        return self.table.error(cause, self.line) if at is None else self.table.error(cause, *self.sources[at])

    def number(self, at: int | None) -> float | None:
        if at is None or is_blank(self.cells[at]):
            return None
        line, column = self.sources[at]
        try:
            if abs(number := self.table.number(self.cells[at], column)) > 1e9:
                raise InputError(f"{self.cells[at]} is too large")
        except InputError as error:
            raise self.table.located(error, line, column) from None
        return number

    def times(self, at: int) -> tuple[list[int], bool]:
        try:
            return parse_times(self.cells[at])
        except InputError as error:
            raise self.error(error.cause, at) from None


def is_blank(cell: str) -> bool:
    """Empty, or a mark that the train does not run here."""
    return bool(_NO_CALL.fullmatch(cell))


def parse_times(cell: str) -> tuple[list[int], bool]:
    """The times in a cell, none to two, and whether the train passes: a mark, or a time in brackets."""
    if cell.casefold() in _PASS or is_blank(cell):
        return [], cell.casefold() in _PASS
    passes = cell[0] in "(\uff08" and cell[-1] in ")\uff09"
    texts = re.split(r"(?<=\d)[-/\u2013\s]+(?=\d)", cell[1:-1].strip() if passes else cell, maxsplit=1)
    return [
        parse_time(text.replace(".", ":").replace("h", ":") if _DOTTED.fullmatch(text) else text) for text in texts
    ], passes


def has_time(cell: str) -> bool:
    try:
        return bool(parse_times(cell)[0])
    except InputError:
        return False


def kind_of(train: str) -> str:
    """The letters before a train's number, as in G41 or ICE 5."""
    letters = re.match(r"([^\W\d_]+)[ -]?\d", train)
    return letters[1] if letters else "train"
