import random

from taxidsl.apps.editor.files import File
from taxidsl.language.syntax.tree import Source
from tests.support import ROOT


def read(file):
    tokens = [(word.type, word.span) for _, words in file.statements for word in words if word.type != "_NL"]
    return tokens, [type(statement) for statement, _ in file.statements], file.mistakes


def test_keeping_statements_over_an_edit_changes_nothing():
    whole, chance = (ROOT / "tests/language/everything.tx").read_text(encoding="utf-8"), random.Random(2)
    file, kept = File(whole, Source("a.tx", whole)), 0
    for _ in range(60):
        cut = chance.choice(
            [chance.randrange(len(whole)), whole.find("\n", chance.randrange(len(whole))) + 1]
        )
        new = chance.choice(["", "x", " ", "{", "{ }\n", "}", '"', "#", "\n", '"\x1b"'])
        text = whole[:cut] + new + whole[cut + chance.randrange(3) :]
        file = file.after_edit(text)
        assert read(file) == read(File(text, Source("a.tx", text)))
        kept += sum(bool(words) and words[0].source is not file.source for _, words in file.statements)
    assert kept
