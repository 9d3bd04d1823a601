"""Open and closed outlines as polygon sections."""

import columnfe as cf


def rectangle(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def one_piece(points, material="C24", holes=()):
    return cf.Polygons(polygons=[{"name": "wall", "material": material, "points": points, "holes": holes}])


def tee(width, depth, thickness, material="C24"):
    w, t = width / 2, thickness / 2
    flange = [(w, -thickness), (w, 0), (-w, 0), (-w, -thickness)]
    return one_piece([*flange, (-t, -thickness), (-t, -depth), (t, -depth), (t, -thickness)], material)


def angle(width, depth, thickness, material="C24"):
    t = thickness
    return one_piece([(0, 0), (width, 0), (width, t), (t, t), (t, depth), (0, depth)], material)


def channel(width, depth, thickness, material="C24"):
    t, d = thickness, depth
    return one_piece(
        [(0, 0), (width, 0), (width, t), (t, t), (t, d - t), (width, d - t), (width, d), (0, d)], material
    )


def cross(width, depth, thickness, material="C24"):
    w, d, t = width / 2, depth / 2, thickness / 2
    half = [(w, -t), (w, t), (t, t), (t, d), (-t, d), (-t, t)]
    return one_piece(half + [(-x, -y) for x, y in half], material)


def box(width, depth, thickness, material="C24"):
    w, d, t = width / 2, depth / 2, thickness
    return one_piece(rectangle(-w, -d, w, d), material, [rectangle(t - w, t - d, w - t, d - t)])


def i_section(width, depth, flange, web, names=("flange", "web", "flange"), materials=("C24",) * 3):
    w, d, t = width / 2, depth / 2, web / 2
    outlines = (
        rectangle(-w, d - flange, w, d),
        rectangle(-t, flange - d, t, d - flange),
        rectangle(-w, -d, w, flange - d),
    )
    pieces = zip(names, materials, outlines, strict=True)
    return cf.Polygons(
        polygons=[{"name": name, "material": each, "points": points} for name, each, points in pieces]
    )
