"""Frictionless linkages of any proportions, drawn from a seed: a crank and some two-link groups, so determinate."""

import cmath

from tests.random_machines import Draft


def linkage(seed):
    """Return the draft, to which more may be added."""
    draft = Draft(seed)
    draft.roughness = 0
    shaft = draft.joint("pin", "ground", draft.body(draft.span(0.02, 0.2), 0.3), 0j)
    draft.tables["drivers"]["motor"] = {"joint": shaft, "speed": draft.either_way(1, 5)}
    for _ in range(draft.randint(1, 4)):
        bodies = list(draft.tables["bodies"])
        first = draft.choice(bodies)
        second = draft.choice(["ground", *(body for body in bodies if body != first)])
        group(draft, first, second, draft.choice(["RRR", "RRR", "RRP", "RPR", "PRP", "RPP"]))
    return draft


def group(draft, first, second, kinds="RRR"):
    """Join two bodies by two more, and return the three joints: R is a pin and P a slider."""
    places = [draft.span(0.05, 1) for _ in kinds]
    bodies = [first, draft.body(sum(places[:2]) / 2, 0.4), draft.body(sum(places[1:]) / 2, 0.4), second]
    return [
        draft.joint("pin", *ends, place)
        if kind == "R"
        else draft.joint("slider", *ends, place, axis=cmath.phase(draft.span(1, 1)))
        for kind, place, *ends in zip(kinds, places, bodies, bodies[1:], strict=False)
    ]


def light_linkage(seed):
    """Return the tables of a driven linkage in which many links are massless."""
    draft = linkage(seed)
    for body in list(draft.tables["bodies"].values())[1:]:
        if draft.chance(0.6):
            body["mass"] = body["inertia"] = 0
    return draft.tables


def groups_under_load(tables, folded):
    """Return the joints of the last group among ``folded``, of those that it moves, and of all that carry these."""
    names = list(tables["joints"])[1:]
    groups = [names[first : first + 3] for first in range(0, len(names), 3)]
    ends = [[end.split(".")[0] for name in joints for end in tables["joints"][name]["between"]] for joints in groups]
    carriers = [{index for index, own in enumerate(ends) if {one[0], one[-1]} & set(own[1:-1])} for one in ends]
    loaded = {max(index for index, joints in enumerate(groups) if set(joints) & set(folded))}
    for index in range(len(groups)):
        loaded |= {index} if carriers[index] & loaded else set()
    for index in reversed(range(len(groups))):
        loaded |= carriers[index] if index in loaded else set()
    return {name for index in loaded for name in groups[index]}
