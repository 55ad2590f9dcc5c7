"""Seeded model-file dicts with every feature, and ways to damage them. They can be read, but need not stand up."""

import copy
import random

from random_frames import random_frame

GONE = object()


def changed(document, path, value):
    document = copy.deepcopy(document)
    *parents, last = path.split(".")
    parent = document
    for key in parents:
        parent = parent[int(key) if isinstance(parent, list) else key]
    last = int(last) if isinstance(parent, list) else last
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return document


def paths(tree, path=""):
    for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield f"{path}{key}"
        if isinstance(branch, dict | list):
            yield from paths(branch, f"{path}{key}.")


def random_document(seed):
    document, chance = random_frame(seed, nodes=4), random.Random(seed)
    document |= {"format": "frame-model", "version": 1, "title": f'橋 "{seed}"\n', "warnings": ["Ein Träger fehlt."]}
    document["units"] = {"length": chance.choice(["m", "cm", "mm", "ft", "in"]), "force": chance.choice(["N", "kip"])}
    document["materials"] |= {"S": {"catalogue": "S355", "alpha": 1e-5}, "β": {"E": 7e7, "nu": 0.33, "fy": 2e5}}
    document["sections"] |= {
        "rolled": {"catalogue": "IPE 300", "J": chance.uniform(1, 2)},
        "tube": {"shape": "tube", "d": chance.uniform(1, 2), "t": 0.1},
    }
    for member in document["members"].values():
        member["type"] = chance.choice(["frame", "frame", "truss", "tension", "compression"])
        member |= {key: chance.choice(list(document[f"{key}s"])) for key in ("section", "material")}
    document["supports"]["1"]["lift_off"] = chance.sample(["ux", "uy", "uz"], chance.randrange(3))
    document["supports"]["2"]["lift_off"] = chance.sample(["ux", "uz", "rx"], chance.randrange(3))
    document["load_cases"]["roof"] = {
        "area": [
            {"nodes": ["0", "1", "2"], "force": [0, 0, -chance.random()], "axes": "projected"},
            {"nodes": ["2", "1", "0"], "pressure": chance.random(), "span": [1, 0, chance.random()]},
        ]
    }
    options = {
        "order": "second",
        "buckling": {"case": chance.choice(["forces", "both"]), "modes": chance.randint(1, 9)},
        "modal": {"modes": chance.randint(1, 9), "mass_from": {"roof": chance.random(), "both": 1}},
    }
    document["analysis"] |= {key: value for key, value in options.items() if not seed or chance.random() < 0.6}
    return document
