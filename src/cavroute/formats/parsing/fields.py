"""What the columns of a table may be called."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cavroute.base.errors import InputError, suggestion

# A field's own name is tried first, then these, in order. Compare `_key`.
OTHER_NAMES = {
    "from": "fromnodeid fromnode fromid source u initnode tail tailnode startnode anode start "
    "origin src node1",
    "to": "tonodeid tonode toid target v termnode head headnode endnode bnode end "
    "destination dest dst node2",
    "id": "linkid link edgeid roadid",
    "length": "lengthm lengthkm lengthmi len distance dist weight",
    "oneway": "isoneway directed",
    "free_flow_time": "freeflowtraveltime fftt fft t0 traveltime time",
    "capacity": "cap",
    "b": "alpha bprb bpralpha",
    "power": "beta bprpower bprbeta",
    "node": "nodeid origin ozoneid from source zone zoneid id osmid name",
    "destination": "dest dzoneid to target",
    "vehicles": "demand trips volume count cars flow",
    "flow": "volume vehicles count",
    "x": "xcoord easting",
    "y": "ycoord northing",
    "longitude": "lon lng long",
    "latitude": "lat",
}
# Several tables have these, so a heading given for one of them need not be in every table.
SHARED = {"from", "to", "id", "node"}


def _key(heading: str) -> str:
    """A heading without its letter case, spaces, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", heading.casefold())


@dataclass(frozen=True)
class Fields:
    """The fields wanted from a table, and the headings that the user has given to some."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    named: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in self.named.keys() - OTHER_NAMES.keys():
            hint = suggestion(name, OTHER_NAMES) or f"; the fields are {', '.join(OTHER_NAMES)}"
            raise InputError(f"no column can be given the meaning {name!r}{hint}")

    def find(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each field stands in the header: in several places if its heading is repeated."""
        free = dict(enumerate(header))
        found = {}
        wanted = dict.fromkeys([*self.required, *self.optional])
        for name in sorted(wanted, key=lambda name: name not in self.named):
            if places := self._places(name, free):
                found[name] = places
                free = {place: text for place, text in free.items() if place not in places}
        return found

    def _places(self, name: str, free: Mapping[int, str]) -> list[int]:
        usual = [name, *OTHER_NAMES.get(name, "").split()]
        if name in self.named:
            usual = [self.named[name], *(usual if name in SHARED else [])]
        for wanted in usual:
            alike = [place for place, text in free.items() if _key(text) == _key(wanted)]
            if alike:
                return [place for place in alike if free[place] == wanted] or alike
        return []
