"""The source stays easy to find one's way in."""

import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

PROJECT = Path(__file__).parents[1]
SOURCES = [path for folder in ("app", "mechsim_core") for path in (PROJECT / folder).rglob("*.py")]


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("mechsim_app", "mechsim_core", cache_dir=None)  # with the imports that only type
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_no_folder_is_crowded():
    counts = Counter(path.parent for path in (*SOURCES, *(PROJECT / "tests").rglob("*.py")))
    assert [folder for folder, count in counts.items() if count > 16] == []


def test_few_files_know_a_kind_of_joint():
    knowing = [path for path in SOURCES if re.search(r"(?<![A-Za-z])rack|Rack", path.read_text(encoding="utf-8"))]
    assert 0 < len(knowing) <= 8


def test_the_source_has_no_exemption_for_private_members():
    assert [path for path in SOURCES if "SLF" in path.read_text(encoding="utf-8")] == []
