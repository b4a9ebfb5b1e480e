// Meshes as plotly takes them: corners in x, y and z, faces in i, j and k.

const cross = (a, b) => [0, 1, 2].map((n) => a[(n + 1) % 3] * b[(n + 2) % 3] - a[(n + 2) % 3] * b[(n + 1) % 3]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a) => a.map((value) => value / Math.hypot(...a));
const LIGHT = unit([0.45, -0.35, -0.82]);
// Sides, rings in a half ball, and the most capsules that are drawn so finely.
const DETAIL = [[32, 8, 8], [18, 4, 300], [10, 3, 3000], [6, 2, Infinity]];

// `ends(n)` gives the two ends of capsule n. A ball is a capsule whose ends are the same.
function capsules(radii, ends) {
  const [sides, steps] = DETAIL.find((detail) => radii.length <= detail[2]);
  const mesh = { x: [], y: [], z: [], i: [], j: [], k: [], intensity: [] };
  const corner = (centre, radius, normal) => {
    mesh.x.push(centre[0] + radius * normal[0]);
    mesh.y.push(centre[1] + radius * normal[1]);
    mesh.z.push(centre[2] + radius * normal[2]);
    return mesh.intensity.push(0.5 + 0.5 * dot(normal, LIGHT)) - 1;
  };
  const face = (a, b, c) => {
    if (a !== b && b !== c && c !== a) mesh.i.push(a), mesh.j.push(b), mesh.k.push(c);
  };
  radii.forEach((radius, n) => {
    const [rear, front] = ends(n);
    const span = front.map((value, axis) => value - rear[axis]);
    const long = Math.hypot(...span) > 0;
    const along = long ? unit(span) : [0, 0, 1];
    const across = unit(cross(along, Math.abs(along[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
    const third = cross(along, across);
    const ring = (centre, step) => {
      const rise = Math.sin((step / steps) * Math.PI / 2), width = Math.sqrt(1 - rise * rise);
      const at = (side) => {
        const c = width * Math.cos(2 * Math.PI * side / sides), s = width * Math.sin(2 * Math.PI * side / sides);
        return corner(centre, radius, along.map((value, axis) => rise * value + c * across[axis] + s * third[axis]));
      };
      return Math.abs(step) === steps ? Array(sides).fill(at(0)) : Array.from({ length: sides }, (_, side) => at(side));
    };
    const rings = [];
    for (let step = -steps; step <= 0; step++) rings.push(ring(rear, step));
    for (let step = long ? 0 : 1; step <= steps; step++) rings.push(ring(front, step));
    for (let row = 1; row < rings.length; row++) {
      for (let side = 0; side < sides; side++) {
        const next = (side + 1) % sides;
        face(rings[row - 1][side], rings[row - 1][next], rings[row][next]);
        face(rings[row - 1][side], rings[row][next], rings[row][side]);
      }
    }
  });
  return mesh;
}

function balls({ x, y, z, radii }) {
  return capsules(radii, (n) => Array(2).fill([x[n], y[n], z[n]]));
}
