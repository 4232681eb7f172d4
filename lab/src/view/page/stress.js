// A layout for any graph, in which distances on the page follow those in the graph.

/** Every vertex is kept at its distance from this many others, which are spread over the graph. */
const PIVOTS = 150;
const SWEEPS = 30;

/**
 * Each pivot is the vertex farthest from those before it.
 * @param {number[][]} near
 */
function pivotsOf(near) {
  const pivots = [];
  const nearest = near.map(() => Infinity);
  let longest = 1;
  for (let vertex = 0; pivots.length < Math.min(PIVOTS, near.length); ) {
    const { depth, order } = search(near, vertex);
    pivots.push({ vertex, depth });
    longest = Math.max(longest, depth[order[order.length - 1]]);
    for (const reached of order) nearest[reached] = Math.min(nearest[reached], depth[reached]);
    vertex = nearest.indexOf(Math.max(...nearest));
  }
  // Vertices with no path between them still need some distance.
  const apart = Math.ceil(Math.max(longest / 2, Math.sqrt(near.length) / 2)) + 1;
  return pivots.map(({ vertex, depth }) => ({
    vertex,
    depth: depth.map((hops) => (hops < 0 ? apart : hops)),
  }));
}

/**
 * Lowers the stress one pair at a time, in ever smaller moves.
 * @param {number[][]} near
 * @returns {Point[]}
 */
function byStress(near) {
  const pivots = pivotsOf(near);
  const span = pivots.reduce((most, { depth }) => Math.max(most, ...depth), 1);
  const points = near.map((_, at) => onCircle(at * 0.618034, span * Math.sqrt((at + 1) / near.length)));
  /** @param {Point} one @param {Point} other @param {number} wanted @param {number} rate */
  const pull = (one, other, wanted, rate) => {
    const dx = one[0] - other[0];
    const dy = one[1] - other[1];
    const apart = Math.sqrt(dx * dx + dy * dy) || 1;
    const share = (Math.min(1, rate / (wanted * wanted)) * (apart - wanted)) / (2 * apart);
    one[0] -= share * dx;
    one[1] -= share * dy;
    other[0] += share * dx;
    other[1] += share * dy;
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const rate = span ** 2 * (0.02 / span ** 2) ** (sweep / (SWEEPS - 1));
    for (const { vertex, depth } of pivots) {
      points.forEach((point, at) => at === vertex || pull(point, points[vertex], depth[at], rate));
    }
    near.forEach((all, at) => all.forEach((next) => pull(points[at], points[next], 1, rate / all.length)));
  }
  return spaced(levelled(points));
}

/**
 * Turns the points so that their longest extent lies across the page.
 * @param {Point[]} points
 * @returns {Point[]}
 */
function levelled(points) {
  const mean = (/** @type {(point: Point) => number} */ of) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean(([x]) => x), mean(([, y]) => y)];
  const skew = mean(([x, y]) => 2 * (x - cx) * (y - cy));
  const angle = Math.atan2(skew, mean(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}

/**
 * Moves each point out along a spiral until no earlier one is too close.
 * @param {Point[]} points
 * @returns {Point[]}
 */
function spaced(points) {
  const [width, height] = extentOf(points).size;
  const gap = 0.6 * Math.sqrt((width * Math.max(height, width / 10)) / points.length) || 1;
  /** @type {Map<number, Point[]>} */
  const cells = new Map();
  const cellOf = (/** @type {Point} */ [x, y]) => Math.floor(x / gap) * 10000 + Math.floor(y / gap);
  const around = [-10001, -10000, -9999, -1, 0, 1, 9999, 10000, 10001];
  return points.map(([x, y]) => {
    for (let tries = 0; ; tries++) {
      const [dx, dy] = onCircle(tries * 0.618034, gap * (0.2 * Math.sqrt(tries) + tries / 100));
      /** @type {Point} */
      const point = [x + dx, y + dy];
      const cell = cellOf(point);
      if (around.some((by) => cells.get(cell + by)?.some((other) => distance(point, other) < gap))) continue;
      cells.set(cell, [...(cells.get(cell) ?? []), point]);
      return point;
    }
  });
}

/** @param {Point} one @param {Point} other */
function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}

/** @param {Point[]} points */
function extentOf(points) {
  const axes = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [low, high] = [axes.map((all) => Math.min(...all)), axes.map((all) => Math.max(...all))];
  return {
    middle: [0, 1].map((axis) => (low[axis] + high[axis]) / 2),
    size: [0, 1].map((axis) => high[axis] - low[axis]),
  };
}
