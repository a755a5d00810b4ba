"""Solves the problems that internal/solver/systems_test.go sends, with systems.py.

Reads a JSON list on standard input, and writes each final state on 2K+1 points per axis.
The noise follows docs/expressions.md, and shares no code with the solver's.
"""
import itertools
import json
import sys

import numpy as np

import systems

FUNCTIONS = {name: getattr(np, name) for name in "sin cos tanh exp sqrt abs pi".split()}
LOW = np.uint64(0xFFFFFFFF)


def philox4x32(counter, key):
    c, (k0, k1) = counter, (key % 2**32, key >> 32)
    for _ in range(10):
        first, second = c[0] * np.uint64(0xD2511F53), c[2] * np.uint64(0xCD9E8D57)
        c = [second >> np.uint64(32) ^ c[1] ^ np.uint64(k0), second & LOW, first >> np.uint64(32) ^ c[3] ^ np.uint64(k1), first & LOW]
        k0, k1 = (k0 + 0x9E3779B9) % 2**32, (k1 + 0xBB67AE85) % 2**32
    return c


def normal_pair(seed, place, member, step, mode):
    hashed = 0xCBF29CE484222325
    for byte in place.encode():
        hashed = (hashed ^ byte) * 0x100000001B3 % 2**64
    key = int(np.random.Philox(key=seed % 2**64 + (hashed << 64), counter=(step - 1) % 2**256).random_raw())
    words = philox4x32([mode & LOW, mode >> np.uint64(32), np.uint64(member % 2**32), np.uint64(member >> 32)], key)
    p, q = ((((high << np.uint64(32) | low) >> np.uint64(12)) + 0.5) / 2**52 for low, high in (words[:2], words[2:]))
    return np.sqrt(-2 * np.log(p)) * np.cos(2 * np.pi * q), np.sqrt(-2 * np.log(p)) * np.sin(2 * np.pi * q)


class Seeded(systems.System):
    """Its noise is a sum of products of cosines and sines, each with its own draw."""

    def seed(self, seed, member, places):
        self.turns = ((seed, place, member, step) for step in itertools.count() for place in places)

    def white(self, like):
        modes, bits = self.space.modes, 64 // len(self.space.modes)
        indices = np.meshgrid(np.arange(modes[0] + 1), *[np.arange(2 * k + 2) for k in modes[1:]], indexing="ij")
        mode = sum(index.astype(np.uint64) << np.uint64(bits * axis) for axis, index in enumerate(indices))
        values = np.stack(normal_pair(*next(self.turns), mode), axis=1).reshape([2 * k + 2 for k in modes])
        for n, length in zip(self.space.nodes, self.length):
            index = np.arange(n + 1)[:, None]
            angle = 2 * np.pi * (index // 2) * np.arange(n) / n
            basis = np.where(index % 2, -np.sin(angle), np.cos(angle)) * np.sqrt(np.where(index < 2, 1, 2) / length)
            values = np.tensordot(values, basis, (0, 0))
        return self.space.spectrum(values)


def method_of(name):
    if name in systems.METHODS:
        return name
    if name == "custom":  # the symmetric one that the test states
        return "ti2"
    rotations = {"kick first": [0, 1], "kick last": [1, 0]}[name]
    return systems.unfiltered(rotations, [1])


def solve(p):
    def value(source, **names):
        return eval(source.replace("^", "**"), {**FUNCTIONS, **p["Parameters"], **names})

    def of_modes(source):
        def function(k, t=None):
            components = {"k" + axis: component for axis, component in zip("xyz", wave_vector)}
            return value(source, k=k, t=t, **components) + 0 * k
        return function if source else None

    def of_points(source):
        return (lambda s: value(source, **vars(s))) if source else None

    wave_vector = systems.Problem(p["Modes"], None, None, 0, length=p["Length"]).k
    kappa, fields = value(p["Kappa"]), {}
    for f in p["Fields"]:
        e, name = f["Equation"], f["Name"]
        g, damping = e["G"] or "0", e["Damping"] or "0"
        if f["DampsPoints"]:
            g, damping = f"{g} - ({damping})*{name}_t/{kappa!r}", "0"
        fields[name] = systems.Field(
            a=of_points(e["A"]), g=of_points(g), flux=[of_points(q) for q in e["Flux"] or []],
            mass=value(e["MassExpression"] or "0"), speed=value(e["Speed"] or "1"), dispersion=of_modes(e["Dispersion"]),
            damping=of_modes(damping), noise=of_modes(e["Noise"]))
    system = Seeded(p["Modes"], fields, kappa, p["Length"], p["Origin"], p["Points"], p["UsesRate"])
    system.seed(p["Seed"], p["Member"], [f"fields.{name}.noise" for name, f in fields.items() if f.noise])

    space = system.space
    coordinates = dict(zip("xyz", system.coordinates(p["FineGrid"])), t=p["Start"])
    u, ut = ({f["Name"]: space.spectrum(value(f["Initial"][part]["Value"], **coordinates)) for f in p["Fields"]} for part in ("U", "Ut"))
    s = 1 / (4 - 4 ** (1 / 3))
    sizes = [s, s, 1 - 4 * s, s, s] if p["Order"] == 4 else [1]
    time = p["Start"]
    for size in sizes * p["Steps"]:
        u, ut = system.advance(method_of(p["Method"]), u, ut, size * p["Step"], 1, time)
        time += size * p["Step"]
    return [space.values(state[name]).ravel().tolist() for name in fields for state in (u, ut)]


json.dump([solve(p) for p in json.load(sys.stdin)], sys.stdout)
