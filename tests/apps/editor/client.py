"""An editor: pygls's own protocol client, talking to `taxidsl lsp` in another process."""

import asyncio
import re
import sys
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient
from pygls.uris import to_fs_path

from tests.support import ROOT

PATIENCE = 60
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    """In a text that is given to it, `|` marks the cursor."""

    def __init__(self, folder=None, encoding="utf-16"):
        self.loop, self.client = asyncio.new_event_loop(), LanguageClient("tests", "1")
        self.texts, self.versions, self.published, self.messages = {}, {}, {}, []
        self.codec = CODECS[encoding]
        self.registrations = []
        self._news = asyncio.Event()

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.published[Path(to_fs_path(params.uri) or params.uri)] = params
            self._news.set()

        @self.client.feature(lsp.WINDOW_SHOW_MESSAGE)
        def shown(params):
            self.messages.append(params.message)

        @self.client.feature(lsp.CLIENT_REGISTER_CAPABILITY)
        def registered(params):
            self.registrations += params.registrations

        self._run(self.client.start_io(sys.executable, "-m", "taxidsl", "lsp", cwd=ROOT))
        watching = lsp.DidChangeWatchedFilesClientCapabilities(dynamic_registration=True)
        wishes = lsp.ClientCapabilities(
            general=lsp.GeneralClientCapabilities(position_encodings=[encoding]),
            workspace=lsp.WorkspaceClientCapabilities(did_change_watched_files=watching),
        )
        self.ask("initialize", lsp.InitializeParams(wishes, root_uri=folder and folder.as_uri()))
        self.client.initialized(lsp.InitializedParams())

    def _run(self, waiting):
        return self.loop.run_until_complete(asyncio.wait_for(waiting, PATIENCE))

    def ask(self, method, params):
        async def asked():
            return await self.client.protocol.send_request_async(method, params)

        return self._run(asked())

    def quit(self):
        self.ask("shutdown", None)
        self.client.exit(None)
        self._run(self.client.stop())
        self.loop.close()

    def write(self, path, text=None):
        """Open the file, or replace its text. Gives the cursor."""
        before, mark, after = (path.read_text(encoding="utf-8") if text is None else text).partition("|")
        if path in self.texts:
            self._change(path, lsp.TextDocumentContentChangeWholeDocument(before + after))
        else:
            self.versions[path] = self.versions.get(path, 0) + 1
            item = lsp.TextDocumentItem(path.as_uri(), "taxidsl", self.versions[path], before + after)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        self.texts[path] = before + after
        return self.position(before) if mark else None

    def type(self, path, where, new):
        self._change(path, lsp.TextDocumentContentChangePartial(where, new))
        self.texts[path] = self.applied(self.texts[path], [lsp.TextEdit(where, new)])

    def _change(self, path, change):
        self.versions[path] += 1
        document = lsp.VersionedTextDocumentIdentifier(self.versions[path], path.as_uri())
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    def close(self, *paths):
        for path in paths or list(self.texts):
            del self.texts[path]
            self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.document(path)))

    def findings(self, path, until=lambda found: True):
        """Those of its newest text, once they pass the test."""

        async def arrived():
            while True:
                said = self.published.get(path)
                is_new = said and (path not in self.texts or said.version == self.versions[path])
                if is_new and until(said.diagnostics):
                    return list(said.diagnostics)
                self._news.clear()
                await self._news.wait()

        return self._run(arrived())

    def document(self, path):
        return lsp.TextDocumentIdentifier(path.as_uri())

    def at(self, method, kind, path, text, **more):
        position = self.write(path, text)
        params = kind(text_document=self.document(path), position=position, **more)
        return self.ask(f"textDocument/{method}", params)

    def position(self, before):
        *above, line = re.split(r"\r\n|\r|\n", before)
        return lsp.Position(len(above), len(line.encode(self.codec[0])) // self.codec[1])

    def offset(self, text, position):
        start = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))][position.line]
        line = text[start:].split("\n")[0].encode(self.codec[0])
        return start + len(line[: position.character * self.codec[1]].decode(self.codec[0]))

    def under(self, path, where):
        text = self.texts.get(path) or path.read_text(encoding="utf-8")
        return text[self.offset(text, where.start) : self.offset(text, where.end)]

    def applied(self, text, edits):
        for edit in sorted(edits, key=lambda edit: self.offset(text, edit.range.start), reverse=True):
            start, end = self.offset(text, edit.range.start), self.offset(text, edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text
