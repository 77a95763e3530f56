"""Receives the protocol's messages, and hands each to the module that knows the answer."""

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lsprotocol import types as lsp
from pygls import uris
from pygls.lsp.server import LanguageServer

from taxidsl.apps.editor import symbols
from taxidsl.apps.editor.files import real
from taxidsl.apps.editor.hover import hover
from taxidsl.apps.editor.positions import Text
from taxidsl.apps.editor.roles import Mention
from taxidsl.apps.editor.session import Session
from taxidsl.apps.editor.suggestions import completions, fix_for
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.language.formatter import formatted

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("taxidsl", version("taxidsl"))
        self.session = Session(self._publish)
        self.uris: dict[Path, str] = {}
        self.versions: dict[Path, int] = {}
        self.is_shut_down = False
        self.status = 0

    def path(self, document: Any) -> Path:
        """Returns a document's path. One that was never saved is taken to be in the first folder."""
        folder = next(iter(self.session.family.folders), Path.cwd())
        return real(uris.to_fs_path(document.uri) or folder / quote(document.uri, safe=""))

    def uri(self, path: Path) -> str:
        return self.uris.get(path) or path.as_uri()

    def locations(self, spans: Iterable[Span]) -> list[lsp.Location]:
        files: dict[str, tuple[str, Text]] = {}
        found = []
        for span in spans:
            if span.file not in files:
                path = real(span.file)
                files[span.file] = self.uri(path), self.session.files.text(path)
            found.append(lsp.Location(files[span.file][0], files[span.file][1].range(span)))
        return found

    def diagnostics(self, findings: list[Diagnostic]) -> list[lsp.Diagnostic]:
        spans = (span for each in findings for span in (each.span, *(span for span, _ in each.related)))
        places = iter(self.locations(spans))
        return [
            lsp.Diagnostic(
                range=next(places).range,
                message=f"{finding.message}\n{finding.hint}".strip(),
                severity=_SEVERITIES[finding.level],
                code=finding.code or None,
                source="taxidsl",
                related_information=[
                    lsp.DiagnosticRelatedInformation(next(places), said) for _, said in finding.related
                ],
            )
            for finding in findings
        ]

    def mention(self, params: Any) -> tuple[Path, Mention | None]:
        """Returns the file of a request, and the name at its position if there is one."""
        path, files = self.path(params.text_document), self.session.files
        column = files.text(path).column(params.position)
        found = symbols.mention_at(files.file(path), params.position.line + 1, column)
        return path, found if found and found.role.block is None else None

    def _publish(self, path: Path, findings: list[Diagnostic]) -> None:
        found, known = self.diagnostics(findings), self.versions.get(path)
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(self.uri(path), found, known))


_server = Server()
_on: Callable[..., Callable[[Any], Any]] = _server.feature


def serve() -> int:
    """Serves an editor until it leaves. Returns the exit status: 1 if it said `exit` before `shutdown`."""
    # pygls closes the stream that it writes to, so it gets one of its own.
    protocol = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    with redirect_stdout(sys.stderr):  # a library's stray print would break the protocol
        _server.start_io(stdout=protocol)
    return _server.status


@_on(lsp.SHUTDOWN)
def _shut_down(ls: Server, _: object) -> None:
    ls.is_shut_down = True


@_on(lsp.EXIT)
def _exit(ls: Server, _: object) -> None:
    ls.status = 0 if ls.is_shut_down else 1


@_on(lsp.INITIALIZED)
def _watch_files(ls: Server, _: object) -> None:
    """Asks the editor to report changes on disk. A schedule can have any name, so all files are watched."""
    workspace = ls.client_capabilities.workspace
    watching = workspace.did_change_watched_files if workspace else None
    if watching and watching.dynamic_registration:
        options = lsp.DidChangeWatchedFilesRegistrationOptions([lsp.FileSystemWatcher("**/*")])
        registration = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        ls.client_register_capability(lsp.RegistrationParams([registration]))


@_on(lsp.INITIALIZE)
@_on(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def _take_folders(ls: Server, _: object) -> None:
    encoding = ls.workspace.position_encoding or lsp.PositionEncodingKind.Utf16
    ls.session.files.encoding = lsp.PositionEncodingKind(encoding).value
    folders = [*ls.workspace.folders, *filter(None, [ls.workspace.root_uri])]
    paths = map(uris.to_fs_path, dict.fromkeys(folders))
    ls.session.family.folders = [real(path) for path in paths if path]


@_on(lsp.TEXT_DOCUMENT_DID_OPEN)
def _open(ls: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    path = ls.path(params.text_document)
    ls.uris[path], ls.versions[path] = params.text_document.uri, params.text_document.version
    ls.session.put(path, Text(params.text_document.text, ls.session.files.encoding))


@_on(lsp.TEXT_DOCUMENT_DID_CHANGE)
def _change(ls: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    """Applies edits to our own copy of the text. That of pygls also ends lines at form feeds."""
    path = ls.path(params.text_document)
    text = ls.session.files.text(path)
    for change in params.content_changes:
        text = text.edited(getattr(change, "range", text.whole), change.text)
    ls.versions[path] = params.text_document.version
    ls.session.put(path, text)


@_on(lsp.TEXT_DOCUMENT_DID_CLOSE)
def _close(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    path = ls.path(params.text_document)
    ls.versions.pop(path, None)
    ls.session.close(path)


@_on(lsp.TEXT_DOCUMENT_DID_SAVE)
def _saved(ls: Server, _: object) -> None:
    ls.session.disk_changed()


@_on(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _changed_on_disk(ls: Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    if ls.session.family.may_read(Path(uris.to_fs_path(change.uri) or "") for change in params.changes):
        ls.session.disk_changed()


@_on(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[" ", "[", '"', "/", "."]))
async def _complete(ls: Server, params: lsp.CompletionParams) -> lsp.CompletionList:
    path = ls.path(params.text_document)
    text = ls.session.files.text(path)
    return completions(text, path, params.position, await ls.session.analysis_of(path))


@_on(lsp.TEXT_DOCUMENT_HOVER)
async def _hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    path, files = ls.path(params.text_document), ls.session.files
    analysis = await ls.session.analysis_of(path, newest=True)
    text = files.text(path)
    found = hover(files.file(path), params.position.line + 1, text.column(params.position), analysis)
    if found is None:
        return None
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, found[1]), text.range(found[0].span))


@_on(lsp.TEXT_DOCUMENT_DEFINITION)
async def _definition(ls: Server, params: lsp.DefinitionParams) -> list[lsp.Location]:
    path, mention = ls.mention(params)
    if mention is None:
        return []
    spans = symbols.definitions(ls.session.family, path, mention)
    if not spans and (scenario := (await ls.session.analysis_of(path)).scenario(mention.scenario)):
        row = scenario.places.get((mention.role.sorts[0], mention.word.text))  # a flight of a schedule
        spans = [row] if row else []
    return ls.locations(spans)


@_on(lsp.TEXT_DOCUMENT_REFERENCES)
def _references(ls: Server, params: lsp.ReferenceParams) -> list[lsp.Location]:
    path, mention = ls.mention(params)
    found = symbols.symbol(ls.session.family, path, mention).mentions if mention else []
    wanted = (each for each in found if params.context.include_declaration or not each.role.defines)
    return ls.locations(each.word.span for each in wanted)


@_on(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def _prepare_rename(ls: Server, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    path, mention = ls.mention(params)
    if mention is None:
        return None
    symbols.check_renaming(symbols.symbol(ls.session.family, path, mention))
    return ls.session.files.text(path).range(mention.word.span)


@_on(lsp.TEXT_DOCUMENT_RENAME)
def _rename(ls: Server, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    path, mention = ls.mention(params)
    if mention is None:
        return None
    found = symbols.symbol(ls.session.family, path, mention)
    name = symbols.renamed(found, params.new_name)
    changes: dict[str, list[lsp.TextEdit]] = {}
    for place in ls.locations(each.word.span for each in found.mentions):
        changes.setdefault(place.uri, []).append(lsp.TextEdit(place.range, name))
    return lsp.WorkspaceEdit(changes=changes)


@_on(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _outline(ls: Server, params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    path = ls.path(params.text_document)
    return symbols.outline(ls.session.files.file(path), ls.session.files.text(path))


@_on(lsp.TEXT_DOCUMENT_FORMATTING)
def _format(ls: Server, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    """Returns the edit that formats a file. Text with a syntax error stays as it is."""
    text = ls.session.files.text(ls.path(params.text_document))
    with suppress(InputError):
        tidy = formatted(text.written).replace("\n", "\r\n" if "\r\n" in text.written else "\n")
        return [] if tidy == text.written else [lsp.TextEdit(text.whole, tidy)]
    return []


@_on(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix]))
async def _fixes(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    path, actions = ls.path(params.text_document), []
    await ls.session.analysis_of(path, newest=True)
    text, lines = ls.session.files.text(path), range(params.range.start.line, params.range.end.line + 1)
    for finding in ls.session.findings.get(path, ()):
        if finding.span.line - 1 in lines and (fix := fix_for(finding)):
            edit = lsp.TextEdit(text.range(fix[0]), fix[1])
            action = lsp.CodeAction(
                title=f"Change to {fix[1]}",
                kind=lsp.CodeActionKind.QuickFix,
                diagnostics=ls.diagnostics([finding]),
                is_preferred=True,
                edit=lsp.WorkspaceEdit(changes={params.text_document.uri: [edit]}),
            )
            actions.append(action)
    return actions
