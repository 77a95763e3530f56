"""This module tells from the words of a heading what its column holds."""

import re
import unicodedata
from functools import lru_cache

from taxidsl.domain.flight import Kind
from taxidsl.inputs.schedules.rows import Row

# Each is a pattern for whole words, in the lower case and single spaces that `words_of` leaves.
ARRIVAL = (
    r"arr|arriv\w+|in|inbound|inb|lands?|land(ing|ed)|ldg|touch ?down|wheels? ?on|on ?(block|chock)s?"
    r"|[sae]ta|[saet](ld|ib)t|ankunft|aankomst|llegada|chegada|pouso"
)
DEPARTURE = (
    r"dep|depart\w*|out|outbound|outb|leaves?|leaving|wheels? ?off|off ?(block|chock)s?|take ?off|ready"
    r"|push ?back|pb|airborne|[sae]td|[saet]obt|[acet]tot|abflug|vertrek|salida|partida|partenza|decolagem"
)
TIME = (
    r"times?|datetime|timestamp|when|lands|leaves|arrives|departs|[sae]t[ad]|[saet](ld|ib|ob)t|zeit|tijd|hora"
)
PLANNED = (
    r"sched\w*|sch|plan\w*|crs|st[ado]|s(ld|ib|ob)t|gepland|geplant|soll|prevue?|programad[ao]|previst[ao]"
)
ESTIMATED = r"est|estimated?|expected|target|et[ad]|[et](ld|ib|ob)t"
ACTUAL = r"act|actual|real|reel(le)?|at[ad]|a(ld|ib|ob)t|wheels"
ON_RUNWAY = (
    r"lands?|land(ing|ed)|ldg|touch ?down|wheels? ?o(n|ff)|[sae]ldt|take ?off|airborne|lift ?off|[aet]tot"
    r"|runway|rwy|mvt|(first|last) ?seen|pouso|decolagem"
)
AT_STAND = r"(off ?|on ?)?(block|chock)s?|push ?back|pb|[saet]?[oi]bt|ready|gate|stand"
SLOT = r"slots?"
CTOT = r"ctot"
MINUTES = r"m|mins?|minutes?|mod"
UTC = r"utc|gmt|zulu"
NO_MOVEMENT = (
    r"elapsed|delay|duration|belt|boarding|clos(e|ing)|open|check ?in|ground|taxi|air|occupied"
    r"|distance|counts?|(flight|turn\w*) (time|minutes|mins)"
)
BOOKKEEPING = (
    r"updated?|created?|modified|changed|export\w*|print\w*|issued?|valid\w*|built|deliver\w*|book\w*"
)
AIRFRAME = r"maint\w*|inspect\w*|check|manufactur\w*|regist\w*|lease\w*"
PERIOD = r"eff\w*|disc\w*|period|season|since|until|till?|from|to|start|end|expir\w*|first|last"
DATE = r"dates?|day|dof|datum|fecha|data|jour|tag|dag|dia"
YEAR = r"y|year|yr|yyyy|yy|jahr|jaar|annee|ano"
MONTH = r"m|month|mon|mo|mm|monat|maand|mois|mes"
DAY = r"d|day|day ?of ?month|dom|dd|tag|dag|jour|dia"
WEEKDAY = r"week ?day|day ?of ?week|dow"
WEEKDAYS = r"days?|weekdays?|dow|doop|freq\w*|pattern|tage|verkehrstage|jours|dias|dagen"
FIRST_DATE = r"eff\w*|from|start|begin|first|since|von|ab|debut|inicio|desde"
LAST_DATE = r"disc\w*|dis|to|until|till?|thru|end|expir\w*|last|bis|fin|fim|hasta"
AIRLINE = r"airlines?|carrier|operator|al|aln|cxr|company|empresa|compagnie|aerolinea|fluggesellschaft"
FLIGHT = (
    r"call ?sign|flight ?name",
    r"flight|flt|(flug|vlucht)(nummer|nr)?|vol|vuelo|voo|volo",
    r"id|number|no|nr|turn\w*|rotation",
)
"""From the best name for a flight to the poorest."""
KIND = r"kind|direction|dir|movement|a d|ad|arr dep"
AIRCRAFT = r"aircraft|type?|a ?c ?type?|a c|ac|acft|equipment|equip|eqp?t?|model"
REGISTRATION = r"reg|regn|registration|tail|tailnum"
STAND = r"stands?|bay|parking|position|pos|apron|ramp|spot"
GATE = r"gates?"
RUNWAY = r"runways?|rwy|rw|piste|pista|baan|bahn"
AIRPORT = r"airport|aerodrome|apt|station|city"
ORIGIN = r"from|origin|orig|org|adep|origem|origen|origine|von|herkunft|source"
DESTINATION = r"to|destination|dest|dst|des|ades|destino|destinazione|nach|ziel"

_FAMILIAR = "|".join((ARRIVAL, DEPARTURE, TIME, DATE, *FLIGHT[:2], KIND, AIRCRAFT, STAND, GATE, RUNWAY))
_GLUED = re.compile(
    r"\b(arr|dep|arrival|departure|flight|flt|fl|op|eff|disc|sched|scheduled|actual|stand|gate|aircraft)"
    r"(time|date|day|flight|flt|stand|gate|rwy|runway|no|nr|num|number|id|type)\b"
)


@lru_cache(maxsize=4096)
def words_of(heading: str) -> str:
    """Returns a heading as plain words: `actualOffBlockTime` gives `actual off block time`."""
    plain = unicodedata.normalize("NFKD", heading[:200]).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)
    return _GLUED.sub(r"\1 \2", " ".join(words).lower())


@lru_cache(maxsize=4096)
def says(heading: str, pattern: str) -> bool:
    """Returns whether some whole words of the heading match the pattern."""
    return re.search(rf"\b(?:{pattern})\b", words_of(heading)) is not None


def is_planned(heading: str) -> bool:
    return says(heading, PLANNED)


def side_of(heading: str) -> Kind | None:
    """Returns the kind of flight that a heading speaks of, or None if it speaks of both or neither."""
    arrives, leaves = says(heading, ARRIVAL), says(heading, DEPARTURE)
    return None if arrives == leaves else "arrival" if arrives else "departure"


def count_familiar(row: Row) -> int:
    """Returns how many of a row's cells could head a column of a schedule."""
    return sum(says(cell, _FAMILIAR) for cell in row.cells[:200])
