"""The vertical motion of the surface beside a vertical line load, and a strip's impedance. Usage: surface.py MODEL"""

import sys

import soilgreen

frequency, offsets = 10, [2, 4, 6]

with soilgreen.open(sys.argv[1]) as soil:
    layout = soil.layout("psv")
    values = soil.matrix("psv", frequency, [[0, 0]], [[x, 0] for x in offsets])
    for x, uz in zip(offsets, values[0, :, layout.components.index("uz"), layout.loads.index("z")]):
        print(f"uz at {x} m: {uz.real:.6e} {uz.imag:+.6e} i")

    K = soil.impedance("psv", frequency, {"type": "strip", "halfWidth": 3, "embedment": 2})
    print(f"Kzz: {K[1, 1].real:.6e} {K[1, 1].imag:+.6e} i")
