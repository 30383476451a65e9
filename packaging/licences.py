"""Names the licence of everything in the bundle, from the files that really went into it."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)(?!.*\.pyc?$)", re.IGNORECASE)
_COMMON_TEXTS = Path("/usr/share/common-licenses")
_QT = """Qt and PySide6 are used under the GNU Lesser General Public License, version 3:
https://www.gnu.org/licenses/lgpl-3.0.txt, or /usr/share/common-licenses/LGPL-3 with /usr/share/common-licenses/GPL-3.
They are unmodified shared libraries, which you may replace. Their source is at https://download.qt.io, and the
licences of the code that Qt itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""
_FONTS = """Its icon fonts have their own licences. Font Awesome and Elusive Icons: SIL Open Font License.
Material Design Icons and Remix Icon: Apache 2.0 (/usr/share/common-licenses/Apache-2.0). Phosphor: MIT.
Microsoft's Codicons: Creative Commons Attribution 4.0."""
_NOTES = {"pyside6_essentials": _QT, "shiboken6": _QT, "qtawesome": _FONTS}
"""What these packages' own licence files leave out."""


class Part(NamedTuple):
    name: str
    licence: str
    text: str


def licences(files: Iterable[Path]) -> str:
    """Return a list of the parts that these files come from, followed by each one's licence in full."""
    unclaimed = {file.resolve() for file in files}
    parts = [_python()]
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        owned = {Path(str(file.locate())).resolve() for file in package.files or []}
        if owned & unclaimed:
            parts.append(_python_package(package))
            unclaimed -= owned
    parts += _system_libraries(unclaimed)
    parts += _common_texts("\n".join(part.text for part in parts))
    listing = "".join(f"{part.name:40} {part.licence}\n" for part in parts)
    texts = "".join(f"\n{'=' * 100}\n{part.name}\n{'=' * 100}\n{part.text.strip()}\n" for part in parts)
    return f"This program is made of these parts. Their licences follow the list.\n\n{listing}{texts}"


def _python() -> Part:
    places = [Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    text = next((_read(place) for place in places if place.exists()), "https://docs.python.org/3/license.html")
    return Part(f"Python {platform.python_version()}", "PSF-2.0", text)


def _python_package(package: metadata.Distribution) -> Part:
    about = package.metadata
    stated = about.get("License-Expression") or about.get("License") or ""
    classes = [line.split(" :: ")[-1] for line in about.get_all("Classifier", []) if line.startswith("License ::")]
    licence = stated if stated and "\n" not in stated else ", ".join(classes)
    texts = [_read(Path(str(file.locate()))) for file in package.files or [] if _LICENCE_FILE.match(file.name)]
    if not licence and not texts:
        raise LookupError(f"{package.name} states no licence, so it cannot be shipped")
    text = "\n\n".join([_NOTES.get(package.name.lower(), ""), *(dict.fromkeys(texts) or [stated or licence])])
    return Part(f"{package.name} {package.version}", licence or "see its text", text)


def _system_libraries(files: set[Path]) -> Iterator[Part]:
    """Debian knows each library's package and copyright. Elsewhere a library can only be named."""
    python = Path(sys.base_prefix).resolve()
    packages: dict[str, None] = {}
    for file in sorted(file for file in files if re.search(r"^lib.*\.(so|dylib)|\.dll$", file.name)):
        if package := _debian_package(file):
            packages[package] = None
        elif not file.is_relative_to(python):
            yield Part(file.name, "a system library", "It has the licence of the system that built this program.")
    for package in packages:
        yield Part(package, "a system library; see its text", _read(Path("/usr/share/doc", package, "copyright")))


def _debian_package(file: Path) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    pattern = f"*/{file.parent.name}/{file.name}"  # /lib and /usr/lib are one folder, listed under either name
    found = subprocess.run(["dpkg-query", "--search", pattern], capture_output=True, encoding="utf-8", check=False)
    return found.stdout.partition(":")[0]


def _common_texts(text: str) -> Iterator[Part]:
    """Debian keeps the long licences once, and copyright files point to them."""
    for name in sorted(set(re.findall(r"/common-licenses/([\w.-]*\w)", text))):
        if (_COMMON_TEXTS / name).is_file():
            yield Part(f"common-licenses/{name}", "a licence that others here refer to", _read(_COMMON_TEXTS / name))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
