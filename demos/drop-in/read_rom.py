"""The remainder of a space-domain ROM, from the format in docs/rom-format.md, with msgpack and NumPy alone.

    python3 read_rom.py FILE FREQUENCY SOURCE_X SOURCE_Z X Z [MU]

prints [component][load][re, im] as JSON. Each point of a 3D model is X Y Z.
"""
import hashlib
import json
import sys

import msgpack
import numpy as np

ODD = {"psv": [[0, 1], [1, 0], [1, 0], [1, 0], [0, 1]], "sh": [[0], [1], [0]]}
PLANE_STRESSES = [(0, 0), (1, 1), (1, 0)]
STRESSES = [(0, 0), (1, 1), (2, 2), (0, 1), (2, 0), (2, 1)]
# The components that a load along y gives at an offset along x: uy, sxy and szy.
ACROSS = np.array([0, 1, 0, 0, 0, 0, 1, 0, 1])


def open_rom(path):
    with open(path, "rb") as file:
        envelope = msgpack.unpackb(file.read())
    if envelope["format"] != "soilgreen-rom" or envelope["version"] not in (1, 2):
        raise ValueError("This is not a soilgreen ROM of version 1 or 2.")
    if hashlib.sha256(envelope["payload"]).digest() != envelope["sha256"]:
        raise ValueError("The file is damaged.")
    model = msgpack.unpackb(envelope["payload"])
    if model["domain"] != "space":
        raise ValueError("This is not a space-domain ROM.")
    if envelope["version"] == 1:
        for band in model["bands"]:
            runs = [{"first": layer, "depths": [axis]} for layer, axis in enumerate(band["depths"])]
            band["states"] = None
            band["blocks"] = [
                {"sources": sources, "receivers": receivers, "factors": block["factors"], "core": [block["core"]]}
                for sources, row in zip(runs, band["blocks"])
                for receivers, block in zip(runs, row)
            ]
    return model


def array(stored):
    if stored["dtype"] == "complex64":
        return np.frombuffer(stored["data"], "<c8").reshape(stored["shape"]).astype(complex)
    data = np.frombuffer(stored["data"], np.uint8).astype(np.int64)
    starts = np.flatnonzero(np.append(True, data[:-1] < 128))
    places = np.arange(len(data)) - np.repeat(starts, np.diff(np.append(starts, len(data))))
    codes = np.add.reduceat((data & 127) << (7 * places), starts)
    steps = np.array(stored["steps"], float)[:, None]
    return (((codes >> 1) ^ -(codes & 1)).reshape(len(steps), -1) * steps).view(complex).reshape(stored["shape"])


def interpolate(axis, values, at):
    """At one coordinate, the polynomial through the nodes of its panel. Each node owns equally many rows of values."""
    breaks, order = axis["breaks"], axis["order"]
    if not breaks[0] <= at <= breaks[-1]:
        raise ValueError(f"{at} is outside the model's range, {breaks[0]} to {breaks[-1]}.")
    if order == 0:
        return values
    panel = min(np.searchsorted(breaks, at, "right"), len(breaks) - 1) - 1
    nodes = breaks[panel] + (breaks[panel + 1] - breaks[panel]) * (1 - np.cos(np.pi * np.arange(order + 1) / order)) / 2
    weights = [np.prod((at - np.delete(nodes, j)) / (node - np.delete(nodes, j))) for j, node in enumerate(nodes)]
    by_node = values.reshape((len(breaks) - 1) * order + 1, -1, values.shape[1])
    return np.tensordot(weights, by_node[panel * order : (panel + 1) * order + 1], 1)


def holds(run, layer):
    return 0 <= layer - run["first"] < len(run["depths"])


def at_depth(run, factor, layer, depth):
    """The rows of a depth factor at one depth in one layer of its run."""
    nodes = [(len(axis["breaks"]) - 1) * axis["order"] + 1 for axis in run["depths"]]
    by_layer = np.split(factor, np.cumsum(nodes[:-1], dtype=int) * len(factor) // sum(nodes))
    return interpolate(run["depths"][layer - run["first"]], by_layer[layer - run["first"]], depth)


def cylinder_excess(kr):
    """What g, b and h of a cylindrical wave have beyond their limits at the source."""
    log = np.log(kr / 2) + np.euler_gamma + 0.5j * np.pi
    if abs(kr) < 8:
        m = np.arange(1, 40)
        terms = -np.cumprod(-(kr**2) / (4 * m**2)) / (2 * np.pi)
        logs = log - np.cumsum(1 / m)
        h = terms * (2 * m * logs + 1)
        return np.sum(terms * logs), np.sum(h[1:]) / kr**2, np.sum(h)
    # Where the series loses digits: Hankel's integral, by Gauss-Hermite quadrature.
    t, weights = np.polynomial.hermite.hermgauss(30)
    wave, root = np.sqrt(2 / kr) / np.pi * np.exp(-1j * (kr - np.pi / 4)), np.sqrt(1 - 0.5j * t**2 / kr)
    g = -0.25j * wave * np.sum(weights / root)
    h = -0.5 * kr * wave * np.sum(weights * t**2 * root) + 1 / (2 * np.pi)
    return g + log / (2 * np.pi), h / kr**2 - (2 * log - 1) / (8 * np.pi), h


def sphere_excess(kr):
    """What g, b and h of a spherical wave have beyond their first two terms at the source, over 4 pi r."""
    x = -1j * kr
    if abs(x) < 2:
        m = np.arange(2, 30)
        terms = x * np.cumprod(x / m)
        return np.sum(terms), -np.sum(terms / (m + 2)), np.sum((m - 1) * terms)
    h = (x - 1) * np.exp(x) + 1
    return np.exp(x) - 1 - x, 1 / 2 + x / 3 - h / x**2, h


def direct_excess(wave, mu, constrained, density, omega, offset):
    r, dimension = np.linalg.norm(offset), len(offset)
    n, delta = offset / r, np.eye(dimension)
    (gs, bs, hs), (gp, bp, hp) = (
        cylinder_excess(kr) if dimension == 2 else np.array(sphere_excess(kr)) / (4 * np.pi * r)
        for kr in omega * r * np.sqrt(density / np.array([mu, constrained]))
    )
    if wave == "sh":
        return np.array([[gs / mu], [hs * n[0] / r], [hs * n[1] / r]])
    gamma = mu / constrained
    psi, chi = gs + bs - gamma * bp, gamma * gp - gs - dimension * (bs - gamma * bp)
    stresses = [
        ((1 - 2 * gamma) * hp + 2 * chi) * delta[i, k] * n
        + (hs + 2 * chi) * (n[k] * delta[i] + n[i] * delta[k])
        + 2 * (gamma * hp - hs - (dimension + 2) * chi) * n[i] * n[k] * n
        for i, k in (PLANE_STRESSES if dimension == 2 else STRESSES)
    ]
    return np.vstack([(psi * delta + chi * np.outer(n, n)) / mu, np.array(stresses) / r])


def orient(wave, stored, offset):
    """From the stored fields at an offset along +x to those at a horizontal offset."""
    if wave != "3d":
        return stored * np.where(ODD[wave], np.sign(offset[0]), 1)
    field = np.stack([stored[:, 0] * (1 - ACROSS), stored[:, 0] * ACROSS, stored[:, 1] * (1 - ACROSS)], 1)
    c, s = offset / np.hypot(*offset) if offset.any() else (1, 0)
    turn = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    stress = np.zeros((3, 3, 3), complex)
    for row, (i, k) in zip(field[3:], STRESSES):
        stress[i, k] = stress[k, i] = row
    stress = np.einsum("ia,kb,jc,abc->ikj", turn, turn, turn, stress)
    return np.vstack([turn @ field[:3] @ turn.T, [stress[pair] for pair in STRESSES]])


def remainder(model, frequency, *numbers, varied_mu=None):
    """[component][load], as kernel.matrix(source, receiver, { part: 'remainder' }) gives it.

    The numbers are the coordinates of the source, those of the receiver, and perhaps the varied shear modulus.
    """
    dimension = 3 if model["wave"] == "3d" else 2
    if len(numbers) not in (2 * dimension, 2 * dimension + 1):
        raise ValueError(f"This model expects {dimension}D points.")
    offset = np.subtract(numbers[dimension : 2 * dimension], numbers[:dimension], dtype=float)
    source_z, z, varied_mu = numbers[dimension - 1], numbers[2 * dimension - 1], (*numbers, varied_mu)[2 * dimension]
    layers, base, lame = model["profile"]["layers"], model["profile"]["base"], model["lame"]
    materials = layers + ([] if base == "rigid" else [base])
    bottoms = [float(f"{depth:.14g}") for depth in np.cumsum([layer["thickness"] for layer in layers])]
    source, receiver = (min(np.searchsorted(bottoms, depth, "right"), len(materials) - 1) for depth in (source_z, z))
    shear = [material["density"] * material["cs"] ** 2 for material in materials]
    mu = list(shear)
    if lame and varied_mu is not None:
        mu[lame["layer"] - 1] = varied_mu

    bands = model["bands"]
    band = next((one for one in reversed(bands) if one["frequency"]["breaks"][0] <= frequency), bands[0])
    block = next(one for one in band["blocks"] if holds(one["sources"], source) and holds(one["receivers"], receiver))
    factors = [array(factor) for factor in block["factors"]]
    carriages = [array(carriage) for carriage in block["core"]]
    by_state = factors[0] if band["states"] is None else array(band["states"]) @ factors[0]
    at_mu = interpolate(band["mu"], by_state, mu[lame["layer"] - 1] if lame else 0)
    field = np.einsum(
        "abcd,a,b,lc,kd->kl",
        carriages[0] if len(carriages) == 1 else np.tensordot(*carriages, 1),
        interpolate(band["frequency"], at_mu, frequency)[0],
        interpolate(band["offset"], factors[1], np.linalg.norm(offset[:-1]))[0],
        at_depth(block["sources"], factors[2], source, source_z),
        at_depth(block["receivers"], factors[3], receiver, z),
        optimize=True,
    )
    field = orient(model["wave"], field, offset[:-1])
    if source != receiver or not offset.any() or frequency == 0:
        return field

    material = materials[source]
    density = material["density"]
    loss_s, loss_p = (1 + 2j * max(1e-8, material.get(key, material.get("damping"))) for key in ("dampingS", "dampingP"))
    constrained = density * material["cp"] ** 2 + 2 * (mu[source] - shear[source])
    omega = 2 * np.pi * frequency
    return field + direct_excess(model["wave"], mu[source] * loss_s, constrained * loss_p, density, omega, offset)


if __name__ == "__main__":
    values = remainder(open_rom(sys.argv[1]), *map(float, sys.argv[2:]))
    print(json.dumps(np.stack([values.real, values.imag], -1).tolist()))
