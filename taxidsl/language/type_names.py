"""Finds the aircraft type that a name such as `Boeing 737-800` means.

It goes by the names of the models, never by near letters: a B736 is no B763.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import cache

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Span
from taxidsl.language import spelling
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.syntax.tree import Word

_MAKERS = (
    "airbus|industrie|boeing|mcdonnell|douglas|bombardier|canadair|de ?havilland|canada|dassault|aerospatiale"
    "|alenia|british aerospace|bae|avro|antonov|ilyushin|tupolev|yakovlev|sukhoi|comac|pilatus|lockheed"
    "|martin|fairchild|swearingen|piaggio|daher|socata|cirrus|diamond|britten.norman|textron|raytheon|let"
    "|cessna|piper|beechcraft|beech|iai|casa|xian|harbin|mitsubishi|tecnam|vulcanair|gippsaero|siddeley"
)
_EXTRAS = "passenger|pax|freighter|cargo|combi|with|winglets?|sharklets?|series|xwb|ceo|ng"
# In order. Each brings several ways of writing a model to one.
_REWRITES = (
    (r"\bairbus\W+(?=\d)", "a"),
    (rf"\b({_MAKERS}|{_EXTRAS})\b", " "),
    (r"(?<=\d)\W*(dreamliner|ceo|ng)\b", " "),
    (r"[\W_]+", " "),
    (r"^ | $", ""),
    (r"^b ?(?=7\d7)", ""),
    (r"^(?=3[0-8]0 [1-9]|3(19|20|21) ?(neo|[12]\d\d)|220 [13])", "a"),
    (r"^a (?=\d)", "a"),
    (r"^(embraer |emb ?|erj ?|e ?)+(?=\d)", "e"),
    (r"^regional jet", "crj"),
    (r"^gulfstream (?=g)", ""),
    (r"^(dhc|dash) ?(8|7)( ?q(?=\d))?", r"dash \2 "),
    (r"  +", " "),
    # The last two digits of a variant name its customer or its engines: a 737-8K2 is a 737-800.
    (r"^(7[0-7]7) ([1-9])(?!200)(\d[a-z]|[a-z]\d|\d\d|(?!er|lr|sf)[a-z]{2})", r"\1 \g<2>00"),
    (r"^(a3(18|19|20|21)) ([12]\d\d ?)?(n|nx|ny|neo|x?lr)\b.*|^(a321)x?lr$", r"\1\5 neo"),
    (r"^(a3(18|19|20|21)) [12]\d\d", r"\1"),
    (r"^(a3[3-8]0|dash 8) ([1-9])\d\d(?![\dl])", r"\1 \g<2>00"),
    (r"^(a330 [89]00) ?neo", r"\1"),
    (r"^737 (7|8|9|10) max", r"737 max \1"),
    (r"^787 (8|9|10)00", r"787 \1"),
    (r"^777 f\w\w$", "777f"),
    (r"^a350 10\d\d", "a350 1000"),
    (r"^a300 ?[bcf]4 6\d\d", "a300 600"),
    (r"^e170 200", "e175"),
    (r"^e190 200", "e195"),
    (r"^e190 300", "e190 e2"),
    (r"^e190 400", "e195 e2"),
    (r"^(e1[79]0) 100", r"\1"),
)
_SAME_SIZE = re.compile(r"(er|lr|ar|sr|std|igw|ulr|xr|xp|ex|lx|dx|sp|mp|eu|ep|bcf|bdsf|sf|p2f|[abcfimqrsw])+")
"""These endings may follow a model's name without making it another type."""
_FAMILY = re.compile(r"B7[2-8]|A3[2-5]|CRJ|DH8|AT[47]|MD8")
_MOST_COMPARED = 2000


def meant_type(name: str, known: Collection[str]) -> str | None:
    """Returns the code in `known` that a differently written name means, or None."""
    if len(name) > limits.NAME_LENGTH:
        return None
    fleet, code = built_in(), name.strip().upper()
    meant = code if code in fleet.types else fleet.aliases.get(code) or _model(name)
    return meant if meant in known else None


def _model(name: str) -> str | None:
    key, by_key = _key(name), _by_key()
    for end in range(len(key), 1, -1):
        if key[:end] in by_key and (end == len(key) or _SAME_SIZE.fullmatch(key[end:])):
            return by_key[key[:end]] if _has_maker(by_key[key[:end]], name) else None
    return None


def _has_maker(code: str, name: str) -> bool:
    """Returns whether the maker in a name such as `Cessna 320`, if it has one, builds the type `code`."""
    numbered = re.match(rf"\W*({_MAKERS})\W+\d", name.casefold())
    return not numbered or numbered[1] in built_in().models[code][0].casefold()


def report_unknown_type(name: str, where: Word | Span, known: Collection[str], findings: Findings) -> None:
    hint = type_hint(name, known) or f"define it: aircraft {spelling.name(name[:20])} {{ ... }}"
    if isinstance(where, Span) and not where.file.endswith(".tx") and "did you mean" not in hint:
        hint += "; or name a type for all that are unknown, in the schedule's mapping: stand_in: A320"
    findings.unknown("aircraft", name, where, (), hint)


def type_hint(name: str, known: Collection[str]) -> str:
    """Returns a hint for someone who named a type that is not among `known`, or "" if there is none."""
    if meant := _own_type(name, known) or meant_type(name, known):
        models = built_in().models.get(meant)
        return f"did you mean {meant}?" + (f" That is the {models[0]}" if models else "")
    if family := _FAMILY.match(name.upper()):
        members = sorted(code for code in built_in().types if code.startswith(family[0]) and code in known)
        return f"the built-in types of that family are {', '.join(members)}" if members else ""
    return ""


def _own_type(name: str, known: Collection[str]) -> str | None:
    """Returns the user's own type whose name has the same digits and similar letters, or None."""
    if len(known) > _MOST_COMPARED or len(name) > limits.NAME_LENGTH:
        return None
    fleet, digits = built_in(), re.findall(r"\d", name)
    own = (code for code in known if code not in fleet.types and code not in fleet.aliases)
    alike = {code.casefold(): code for code in own if re.findall(r"\d", code) == digits}
    is_built_in = name.casefold() not in alike and meant_type(name, known)
    near = [] if is_built_in else get_close_matches(name.casefold(), alike, n=1, cutoff=0.7)
    return alike[near[0]] if near else None


def _key(name: str) -> str:
    """Returns one spelling for all the ways of writing a model's name."""
    text = name.casefold()
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.replace(" ", "")


@cache
def _by_key() -> dict[str, str]:
    """Returns the built-in types by the keys of their names. A model's name wins over an equal IATA code."""
    fleet = built_in()
    codes = {code.casefold(): aircraft.name for code, aircraft in fleet.aircraft.items()}
    return codes | {_key(model): code for code, models in fleet.models.items() for model in models}
