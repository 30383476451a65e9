"""The canvas's context menu and tooltips."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from mechsim_core.model.channels import bars_of
from mechsim_core.model.document import GROUND, Model, Pin, ToothedJoint
from mechsim_core.model.dyads import Dyad, driven_dyads
from mechsim_core.model.elasticity import play_of
from mechsim_core.model.expressions.units import LENGTH, MASS

from ..cams.opening import design_cam
from ..canvas.scene import Scene
from ..elements.joints.pin import pin
from ..elements.joints.weld import weld
from ..widgets.display_units import DisplayUnits
from .bench import Bench, Pointer
from .building import flexing, joints, links, loads
from .building.cams import designed_among
from .picking import Key, parts_at, pinned_to
from .snapping import Spot


def title_of(model: Model, key: Key) -> str:
    """Name a part with its kind, as in ``Pin B``."""
    name = str(key[1])
    if len(key) > 2:
        return f"Point {GROUND if key[0] == GROUND else name}.{key[-1]}"
    if key[0] in ("joints", "loads"):
        return f"{getattr(model, str(key[0]))[name].type.capitalize()} {name}"
    return f"{'Body' if key[0] == 'bodies' else 'Motor'} {name}"


def tooltip_of(scene: Scene, key: Key) -> str:
    """Describe a part in a line or two."""
    model, name, title = scene.model, str(key[1]), title_of(scene.model, key)
    if key[0] == "joints":
        joint = model.joints[name]
        extras = [
            words for key, words in (("friction", "dry friction"), ("limits", "end stops")) if getattr(joint, key, 0)
        ]
        extras += _play_words(scene, name)
        return f"{title}\nbetween {' and '.join(joint.bodies)}" + f"\nwith {' and '.join(extras)}" * bool(extras)
    if key == ("bodies", name):
        line, shown = scene.bodies[name].line, DisplayUnits()
        length = f"{shown.text(abs(line[1] - line[0]), LENGTH)} long, " if line else ""
        return f"{title}\n{length}{shown.text(scene.masses[name].mass, MASS)}"
    return title


def _play_words(scene: Scene, name: str) -> list[str]:
    play = play_of(scene.numbers, name)
    if play is None or not play.clearance:
        return ["elastic contact"] if play else []
    joint, gap = scene.model.joints[name], 1e6 * play.clearance
    if isinstance(joint, ToothedJoint):
        return [f"{2 * gap:.3g} µm of backlash"]
    return [f"{gap:.3g} µm of " + ("radial clearance" if isinstance(joint, Pin) else "clearance to each side")]


def dyads_of(model: Model, keys: tuple[Key, ...]) -> list[Dyad]:
    """Return the two-link groups that the keyed parts belong to; with no keys, all."""
    names = {key[1] for key in keys if len(key) > 1}
    return [dyad for dyad in driven_dyads(model) if not names or names & {*dyad.bodies, dyad.joints[1]}]


def context_menu(
    bench: Bench, pixel: complex, flip: Callable[[], None], actions: list[QAction], part_actions: Sequence[QAction] = ()
) -> QMenu:
    """Select what is at a pixel, unless it is selected, and return the menu for it."""
    document, model, at = bench.document, bench.scene.model, bench.canvas.view.to_world(pixel)
    parts = parts_at(bench.frame, at, bench.reach)
    if not set(parts) & set(document.selection):
        document.select(parts[:1])
    menu = QMenu(bench.canvas)
    spot = bench.snap(Pointer(at), frame=bench.frame)
    if spot.body:
        spot = replace(
            spot, at=bench.scene.start[spot.body].to_world(bench.frame.placements[spot.body].to_local(spot.at))
        )
        is_traced = spot.point and pinned_to(model, [spot.point]).intersection(model.view.traces)
        for text, builder in (
            ("Pin together", pin),
            ("Fix to the ground", links.pivot),
            ("Weld", weld),
            ("Add a motor", loads.motor),
            ("Add end stops", joints.stops),
            ("Add friction", joints.friction),
            ("Stop tracing" if is_traced else "Trace this point", loads.tracer),
        ):
            if bench.can_build(builder, [spot]):
                menu.addAction(text, partial(bench.build, builder, [spot], text))
    if parts and (cam := designed_among(model, document.selection)):
        menu.addAction("Design the cam…", lambda: design_cam(document, document.model, cam, bench.canvas))
    if parts:
        _offer_bending(bench, menu)
    if parts and any(len(key) == 2 and key[0] in ("joints", "bodies") for key in document.selection):
        menu.addActions([action for action in part_actions if action.isEnabled()])
    if parts and len(dyads_of(model, document.selection)) == 1:
        menu.addAction("Flip to the other assembly", flip)
    if len(parts) > 1:
        submenu = menu.addMenu("Select")
        for key in parts:
            submenu.addAction(title_of(model, key), partial(document.select, [key]))
    menu.addSeparator()
    menu.addActions(actions)
    menu.addSeparator()
    menu.addAction("Fit to view", bench.canvas.fit)
    return menu


def _offer_bending(bench: Bench, menu: QMenu) -> None:
    """Add what can be done to the selected bars."""
    model, selection = bench.scene.model, bench.document.selection
    bars = [name for name in bars_of(model) if ("bodies", name) in selection]
    if not bars:
        return
    spots, are_flexible = [Spot(0j, body=name) for name in bars], all(model.bodies[name].flexible for name in bars)
    label = "Make rigid" if are_flexible else "Make flexible"
    switch = menu.addAction("Flexible", partial(bench.build, flexing.flexible, spots, label))
    switch.setCheckable(True)
    switch.setChecked(are_flexible)
    if bench.can_build(flexing.flexure, spots):
        text = "Make it a flexure" if len(bars) == 1 else "Make them flexures"
        menu.addAction(text, partial(bench.build, flexing.flexure, spots, text))
