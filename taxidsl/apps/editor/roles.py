"""Works out what a word stands for from the tokens before it, which serves unfinished text too."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from taxidsl.apps.editor import block_kinds
from taxidsl.apps.editor.block_kinds import Block
from taxidsl.language.syntax.errors import FORMS
from taxidsl.language.syntax.sweep import VALUE_TOKENS
from taxidsl.language.syntax.tree import SORTS, Word

_DEFINING = (
    *("node", "stand", "taxiway", "runway", "engine", "aircraft", "mode", "departure", "arrival", "tow"),
    *("group", "area", "tugs", "pier", "configuration", "rule", "scenario"),
)
_TITLES = {"include": ("file",), "flights": ("file",), "closure": ("taxiway", "runway")}
_END = ("node", "runway")
_PLACE = ("area", "taxiway")
_AFTER: dict[str, block_kinds.Sorts] = {
    "flight": {"COLON": ("aircraft",), "from": _END, "to": _END, "using": ("mode",), "after": ("flight",)},
    "event": {"COLON": ("flight",), "from": _END, "to": _END},
    "taxiway": {"COLON": ("node",), "ARROW": ("node",)},
    "rule": {
        **dict.fromkeys(("COLON", "of", "behind"), ("group",)),
        **dict.fromkeys(("avoid", "in"), _PLACE),
        **dict.fromkeys(("turn", "ARROW", "use"), ("taxiway",)),
        **dict.fromkeys(("from", "to", "at", "LSQB", "COMMA"), ("node",)),
    },
}
"""For each sort of statement, this says what a name is when it follows such a token or keyword."""


class Role(NamedTuple):
    """Says what a word names: the first of these `sorts` that has it. A key has the sort `key`."""

    sorts: tuple[str, ...] = ()
    defines: bool = False
    block: Block | None = None


class Mention(NamedTuple):
    word: Word
    role: Role
    scenario: str | None


@dataclass
class Cursor:
    """Follows a statement token by token. `head` is its part outside blocks, `item` the open entry."""

    head: list[Word] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    item: list[Word] = field(default_factory=list)
    scenario: str | None = None
    _brackets: int = 0
    _swept: list[Word] | None = None

    @property
    def keyword(self) -> str:
        return self.head[0].written if self.head else ""

    @property
    def key(self) -> str | None:
        """Returns the key whose value comes next, if there is one."""
        return self.item[0].text if self.item[1:] and self.item[1].type == "COLON" else None

    def role(self) -> Role:
        """Returns the role that a name would have if it came next."""
        if not self.blocks:
            return self._role_in_head()
        block = self.blocks[-1]
        if not self.item:
            return Role(("key",), block=block)
        if self.key is None:
            return Role(("runway",) if self.item[0].text == "end" else ())
        sorts = block.sorts.get(self.key) or block.sorts.get(block_kinds.ANY_KEY, ())
        return Role(sorts, defines=(block.name, self.key) == ("aircraft", "aliases"))

    def take(self, word: Word) -> None:
        if word.type == "SWEEP":
            self._swept = []
        elif self._swept is not None:
            self._take_swept(word, self._swept)
        elif self.blocks:
            self._take_in_block(word)
        else:
            self._take_in_head(word)

    def _role_in_head(self) -> Role:
        head, sort = self.head, SORTS.get(self.keyword, self.keyword)
        if not head:
            return Role()
        if len(head) == 1 and self.keyword in _DEFINING:
            return Role((sort,), defines=True)
        if sort == "remove" and len(head) > 1:
            is_chain = any(word.type == "COLON" for word in head)
            removed = "node" if is_chain else SORTS.get(head[1].text, head[1].text)
            return Role({"closure": _TITLES["closure"], "event": ("flight",)}.get(removed, (removed,)))
        if sort in _TITLES:
            return Role(_TITLES[sort])
        if any(word.type == "USED_RUNWAY" for word in head):
            return Role(("runway",))
        is_known_by_type = head[-1].type in ("NAME", "COLON", "ARROW", "LSQB", "COMMA")
        last = head[-1].type if is_known_by_type else head[-1].written
        return Role(_AFTER.get(sort, {}).get(last, ()))

    def _take_swept(self, word: Word, values: list[Word]) -> None:
        """Collects a sweep's values, and at its end takes the first as the one token that it stands for."""
        if word.type in VALUE_TOKENS:
            values.append(word)
        elif word.type == "RSQB":
            self._swept = None
            self.take(values[0])

    def _take_in_head(self, word: Word) -> None:
        self._brackets += (word.type == "LSQB") - (word.type == "RSQB")
        if word.type == "_OPEN" and self.keyword == "scenario":
            self.scenario, self.head = self.head[1].text, []
        elif word.type == "_OPEN":
            self.blocks.append(block_kinds.of_statement(self.keyword, self.head[-1].text))
        elif word.type == "RBRACE":
            self.scenario, self.head = None, []
        elif word.type == "_NL":
            self.head = self.head if self._brackets else []
        elif word.type not in (*VALUE_TOKENS, "USED_RUNWAY") and word.written in FORMS:
            self.head = [word]
        else:
            self.head.append(word)

    def _take_in_block(self, word: Word) -> None:
        self._brackets += (word.type in ("LSQB", "LPAR")) - (word.type in ("RSQB", "RPAR"))
        if word.type == "_OPEN":
            self.blocks.append(block_kinds.inside(self.blocks[-1], *(each.text for each in self.item[:2])))
        elif word.type == "RBRACE":
            self.blocks.pop()
        if word.type in ("_OPEN", "RBRACE") or (word.type in ("COMMA", "_NL") and not self._brackets):
            self.item = []
        else:
            self.item.append(word)


def cursor_after(words: list[Word]) -> Cursor:
    place = Cursor()
    for word in words:
        place.take(word)
    return place


def mentions_in(words: list[Word]) -> Iterator[Mention]:
    """Yields the names and keys of one statement. A name such as `24` may have been read as a quantity."""
    place = Cursor()
    for word in words:
        if word.type in ("NAME", "QUANTITY") and (role := place.role()).sorts:
            yield Mention(word, role, place.scenario)
        place.take(word)
