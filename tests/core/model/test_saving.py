"""Saving keeps the comments of whatever remains, however the file is written."""

import random
import re

import pytest

from mechsim_core import ModelError, edit, load
from mechsim_core.model.plain import from_plain, to_plain
from mechsim_core.model.storage.files import parse_text, read_text
from mechsim_core.model.storage.saving import dumps, lost_comments

pytestmark = pytest.mark.slow

STYLES = ["sections", "sub-tables", "dotted", "inline", "out of order", "mixed"]


def sample():
    def body(n):
        return {"points": {f"P{n}{k}": [10 * n + k, k - n / 8] for k in range(3)}, "mass": n + 0.5, "angle": f"{n} deg"}

    return {
        "name": "No. #1",
        "parameters": {f"p{n}": f"{n} mm" for n in range(3)},
        "tables": {"lift": {"points": [[n, n * n + 0.5] for n in range(6)]}},
        "bodies": {f"b{n}": body(n) for n in range(4)},
    }


def write(tables, style, rng):
    """Return a text with numbered comments, and the table or list that each is in, with the key or row it is on."""
    owners, sections = {}, []

    def note(path):
        owners[comment := f"# note {len(owners)}."] = path
        return comment

    def value(item, path):
        if isinstance(item, dict):
            return "{ " + ", ".join(f"{key} = {value(inner, (*path, key))}" for key, inner in item.items()) + " }"
        if isinstance(item, list) and isinstance(item[0], list):
            return "[\n" + "".join(f"  {row},  {note((*path, n))}\n" for n, row in enumerate(item)) + "]"
        return f'"{item}"' if isinstance(item, str) else str(item)

    def fill(lines, table, path, dots):
        for key, item in table.items():
            at = (*path, key)
            form = "inline"
            if isinstance(item, dict):
                form = {
                    "sections": "section" if len(at) < 3 else "inline",
                    "dotted": "section" if len(at) == 2 else "dotted",
                    "inline": "section" if len(at) == 1 else "inline",
                    "mixed": rng.choice(["section", "dotted", "inline"]),
                }.get(style, "section")
            if form == "section":
                sections.append(inner := [f"\n{note(at)}\n[{'.'.join(at)}]  {note(at)}"])
                fill(inner, item, at, "")
            elif form == "dotted":
                fill(lines, item, at, f"{dots}{key}.")
            else:
                lines.append(f"{note(at)}\n{dots}{key} = {value(item, at)}  {note(at)}")

    top = [note(()), "format = 1"]
    fill(top, tables, (), "")
    if style == "out of order":
        rng.shuffle(sections)
    return "\n".join([*top, *(line for lines in sections for line in lines), "", note(())]), owners


def change(tables, owners, rng, serial):
    """Make one random edit, and follow it in the paths of the comments."""

    def follow(path, fates):
        for comment, at in list(owners.items()):
            if at[: len(path)] == path and len(at) > len(path) and at[len(path)] in fates:
                if (key := fates[at[len(path)]]) is None:
                    del owners[comment]
                else:
                    owners[comment] = (*path, key, *at[len(path) + 1 :])

    body, action = rng.choice(list(tables["bodies"])), rng.choice(["edit", "add", "delete", "rename", "move"])
    path, table, new = rng.choice(
        [
            (("parameters",), tables["parameters"], 100 + serial),
            (("bodies",), tables["bodies"], {"points": {"Q": [serial, 99]}}),
            (("bodies", body, "points"), tables["bodies"][body]["points"], [100 + serial, 77]),
            (("tables", "lift", "points"), tables["tables"]["lift"]["points"], [100 + serial, -1 - serial]),
        ]
    )
    if isinstance(table, list):
        place = rng.randrange(len(table))
        if action == "delete":
            del table[place]
            follow(path, {place: None} | {n: n - 1 for n in range(place + 1, 20)})
        elif action == "add":
            table.insert(place, new)
            follow(path, {n: n + 1 for n in range(place, 20)})
        else:
            table[place][1] = new[1]
        return
    key, items = rng.choice([*table] or [None]), list(table.items())
    if action == "add" or key is None:
        items.insert(rng.choice([len(items), rng.randint(0, len(items))]), (f"new{serial}", new))
    elif action == "delete":
        items.remove((key, table[key]))
        follow(path, {key: None})
    elif action == "rename":
        items = [(f"имя{serial}" if name == key else name, item) for name, item in items]
        follow(path, {key: f"имя{serial}"})
    elif action == "move":
        items.sort(key=lambda item: item[0] == key)
    else:
        tables["bodies"][body] |= {"mass": 50 + serial, "inertia": 2}
    table.clear()
    table.update(items)


@pytest.mark.parametrize("style", STYLES)
def test_random_edits_reload_exactly_and_keep_the_comments_of_what_remains(style, tmp_path):
    path = tmp_path / "model.toml"
    for seed in range(150):
        rng = random.Random(seed)
        text, owners = write(sample(), style, rng)
        path.write_text(text, encoding="utf-8", newline=rng.choice(["\n", "\r\n"]))
        everything, tables = set(owners), to_plain(parse_text(read_text(path)))
        for serial in range(rng.randint(1, 3)):
            change(tables, owners, rng, serial)
        model = from_plain(tables)
        path.write_bytes(dumps(model, path.read_bytes().decode()).encode())
        saved = read_text(path)
        assert repr(parse_text(saved)) == repr(model), seed
        kept = set(re.findall(r"# note \d+\.", saved))
        assert kept >= set(owners), seed
        assert set(lost_comments(text, saved)) == everything - kept, seed
        assert saved.startswith("# note 0.\nformat = 1\n"), seed  # and not all of the comments in a heap


def saved(text, changes):
    return dumps(edit(parse_text(text), changes), text)


def test_a_point_is_added_among_dotted_keys():
    text = "format = 1\n[bodies.arm]  # a\npoints.O = [0, 0]  # b\n# c\nmass = 2  # d\n"
    assert saved(text, {"bodies.arm.points.P": [1, 0]}) == text.replace("# c", "points.P = [1, 0]\n# c")


ROWS = "format = 1\n[tables.t]\npoints = [  # s, N\n  [0, 1e0],  # a\n  # b\n  [1, 2],  # c\n  [2, 3]  # d\n]\n"


@pytest.mark.parametrize(
    ("rows", "old", "new"),
    [
        ([[0, 1], [1, 5], [2, 3]], "[1, 2]", "[1, 5]"),
        ([[0, 1], [2, 3]], "  # b\n  [1, 2],  # c\n", ""),
        ([[0, 1], [2, 4]], "  # b\n  [1, 2],  # c\n  [2, 3]", "  [2, 4]"),
        ([[0, 1], [1, 2], [2, 3], [3, 4]], "  # d\n", ",  # d\n  [3, 4]\n"),
    ],
)
def test_each_row_keeps_its_own_comment(rows, old, new):
    assert saved(ROWS, {"tables.t.points": rows}) == ROWS.replace(old, new)


def test_a_banner_outlives_the_part_below_it():
    text = "format = 1\n\n# Links\n\n# own\n[bodies.a]\nmass = 1  # weighed\n\n[bodies.b]\nmass = 2\n"
    result = saved(text, {"bodies.a": None})
    assert lost_comments(text, result) == ["# own", "# weighed"]
    assert result.index("# Links") < result.index("[bodies.b]")


def test_the_list_of_a_study_keeps_its_comments():
    text = 'format = 1\n[studies.s.vary]\na = [\n  1,  # low\n  "2 mm",  # high\n]\n'
    assert saved(text, {"studies.s.vary.a": "1; 3 mm"}) == text.replace("2 mm", "3 mm")


@pytest.mark.parametrize("prose", ['a "b" \\ # c', 'one\r\ntwo"""\n', "\x1b\x7f\n"])
def test_any_text_is_saved(prose):
    assert parse_text(saved("format = 1\n", {"description": prose})).description == prose


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    path = tmp_path / "model.toml"
    path.write_bytes(b"format = 1\n# \xe9\n" + 'name = "Moë Södî"\n'.encode())
    with pytest.raises(ModelError, match=r"line 2.*UTF-8"):
        load(path)
