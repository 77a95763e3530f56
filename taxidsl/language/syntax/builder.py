"""Builds the syntax tree. The parser calls the method that is named after each rule of the grammar."""

from typing import Any

from taxidsl.language.syntax.tree import (
    Block,
    Clause,
    KeyValue,
    NameList,
    Pair,
    Points,
    Section,
    Several,
    Statement,
    Word,
)

Parts = list[Any]


class Builder:
    def start(self, parts: list[Statement]) -> Statement:
        return parts[0]

    def definition(self, parts: Parts) -> Statement:
        keyword, name, block = parts
        return Statement(keyword, name, block=block or ())

    airport = schedule = definition

    def include(self, parts: list[Word]) -> Statement:
        return Statement(parts[0], parts[1])

    def allow(self, parts: list[Word]) -> Statement:
        return Statement(parts[0], words=tuple(parts[1:]))

    def place(self, parts: Parts) -> Statement:
        keyword, name, words, block = parts
        return Statement(keyword, name, words, block or ())

    taxiway = place

    def setting(self, parts: Parts) -> Statement:
        return Statement(parts[0], block=parts[1])

    def flight(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], tuple(parts[2:5]), details=tuple(parts[5:]))

    def closure(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], tuple(filter(None, parts[2:])))

    def event(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[2], (parts[1],), details=tuple(parts[3:]))

    def closing(self, parts: Parts) -> Statement:
        return Statement(parts[0], words=(parts[1],), inner=(parts[2],))

    def scenario(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], inner=tuple(parts[2:]))

    def removal(self, parts: Parts) -> Statement:
        keyword, sort, first, *more = parts
        words = first.words if isinstance(first, NameList) else (first, *more)
        return Statement(keyword, sort, first if type(first) is tuple else words)

    def rule(self, parts: Parts) -> Statement:
        return Statement(parts[0], parts[1], parts[2], details=sum(parts[3:], ()))

    def form(self, parts: Parts) -> tuple[Word, ...]:
        given = (part for part in parts if part is not None)
        return tuple(
            word for part in given for word in (part.words if isinstance(part, NameList) else [part])
        )

    def clause(self, parts: list[Word]) -> tuple[Clause, ...]:
        """Returns a detail for each value, so `from 6:00 to 7:00` gives two with one key."""
        return tuple(Clause(parts[0], value) for value in parts[1:])

    def detail(self, parts: list[Word]) -> Clause:
        return Clause(parts[0], parts[-1])

    cancelled = detail

    def chain(self, parts: list[Word]) -> tuple[Word, ...]:
        return tuple(parts)

    def block(self, parts: list[KeyValue | Section]) -> Block:
        return tuple(parts)

    def entry(self, parts: Parts) -> KeyValue:
        return KeyValue(*parts)

    def section(self, parts: Parts) -> Section:
        return Section(*parts)

    def point(self, parts: list[Word]) -> Pair:
        return Pair(*parts)

    def points(self, parts: list[Pair]) -> Points:
        return Points(tuple(parts))

    def names(self, parts: list[Word]) -> NameList:
        return NameList(tuple(parts))

    def several(self, parts: list[Word]) -> Several:
        return Several(*parts)
