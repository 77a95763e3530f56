"""The rules of docs/architecture.md."""

import ast

import pytest

from taxidsl.domain.registry import RULES
from tests.support import ROOT

SOURCE = ROOT / "taxidsl"
# A module belongs to the longest of these names that it starts with. It may import from earlier rows.
LAYERS = [
    {"domain"},
    {"files"},
    {"inputs.schedules"},  # the language reads the schedules that a file names
    {"language", "verification"},
    {"network.trajectory", "network.turnarounds", "network.walks"},  # what the rules and the model speak of
    {"compiler"},
    {"rules"},
    {"network"},
    {"prepare"},
    {"planner"},
    {"simulation"},
    {"outputs", "inputs"},
    {"apps"},
]
RANK = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}
# Each of these libraries is imported by one package alone.
OWNERS = {
    "typer": "apps.cli",
    "linopy": "compiler",
    "highspy": "compiler",
    "lark": "language",
    "distributed": "apps.study",
    "pygls": "apps.editor",
    "lsprotocol": "apps.editor",
}
TYPES_ONLY = {("apps.api", "linopy")}  # the API names linopy's model in its signatures


def is_within(module, package):
    return f"{module}.".startswith(f"{package}.")


def layer_of(module):
    return max((package for package in RANK if is_within(module, package)), key=len)


def all_imports():
    for path in SOURCE.glob("*/**/*.py"):
        module = ".".join(path.relative_to(SOURCE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((module, prefix + alias.name) for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    return list(all_imports())


def own(imports):
    return [(module, name.removeprefix("taxidsl.")) for module, name in imports if is_within(name, "taxidsl")]


def test_a_package_imports_only_from_the_layers_below_it(imports):
    upwards = [
        (module, name)
        for module, name in own(imports)
        if layer_of(name) != layer_of(module) and RANK[layer_of(name)] >= RANK[layer_of(module)]
    ]
    assert upwards == []


@pytest.mark.parametrize("library", OWNERS)
def test_a_library_stays_in_its_package(imports, library):
    homes = [OWNERS[library], *(package for package, named in TYPES_ONLY if named == library)]
    users = {module for module, name in imports if is_within(name, library)}
    assert users
    assert [module for module in users if not any(is_within(module, home) for home in homes)] == []


def test_every_package_has_a_layer():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} == {
        name.split(".")[0] for name in RANK
    }


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_a_module_and_its_twin_and_is_in_the_manual(rule):
    assert all((SOURCE / package / f"{rule}.py").exists() for package in ("rules", "verification"))
    assert f"`{rule}`" in (ROOT / "docs" / "architecture.md").read_text()


def test_the_language_never_routes_assigns_or_solves(imports):
    used = {layer_of(name) for module, name in own(imports) if is_within(module, "language")}
    assert used == {"domain", "files", "inputs.schedules", "language"}


def test_the_verifier_shares_no_code_with_the_planner(imports):
    used = {name for module, name in own(imports) if is_within(module, "verification")}
    assert {layer_of(name) for name in used} == {"domain", "verification"}
    physics = {name.split(".")[2] for name in used if is_within(name, "domain.emissions")}
    assert physics == {"performance"}
