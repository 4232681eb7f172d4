// Where the vertices go: by the graph's shape if it has a well-known one, and else by its distances.

/**
 * @typedef {[number, number]} Point
 * @typedef {object} Layout
 * @property {string} shape
 * @property {Point[]} points In any unit.
 * @property {number} stretch How far the proportions may change, to fill the picture.
 * @property {number[]} order The rows of the space-time diagram.
 */

/** @param {Scene} scene */
function neighboursIn({ names, links }) {
  const sets = names.map(() => /** @type {Set<number>} */ (new Set()));
  for (const [tail, head] of links) {
    sets[tail].add(head);
    sets[head].add(tail);
  }
  return sets.map((set) => [...set].sort((one, other) => one - other));
}

/**
 * A breadth-first search. What it does not reach has depth -1.
 * @param {number[][]} near
 * @param {number} start
 */
function search(near, start) {
  const [depth, order] = [new Int32Array(near.length).fill(-1), [start]];
  depth[start] = 0;
  for (const vertex of order) {
    for (const next of near[vertex]) {
      if (depth[next] >= 0) continue;
      depth[next] = depth[vertex] + 1;
      order.push(next);
    }
  }
  return { depth, order };
}

/**
 * The vertices of a connected graph, depth first.
 * @param {number[][]} near
 * @param {number} start
 */
function preorder(near, start) {
  const [seen, stack] = [/** @type {Set<number>} */ (new Set()), [start]];
  for (let vertex; (vertex = stack.pop()) !== undefined; ) {
    if (seen.has(vertex)) continue;
    seen.add(vertex);
    stack.push(...near[vertex].filter((next) => !seen.has(next)).reverse());
  }
  return [...seen];
}

/**
 * @param {string} shape
 * @param {number[]} order
 * @param {number} stretch
 * @param {(rank: number) => Point} place
 */
function inOrder(shape, order, stretch, place) {
  /** @type {Point[]} */
  const points = new Array(order.length);
  order.forEach((vertex, rank) => (points[vertex] = place(rank)));
  return { shape, points, stretch, order };
}

/** @param {number} turn @returns {Point} */
function onCircle(turn, radius = 1) {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

/**
 * A path, winding back and forth.
 * @param {number[]} order
 */
function snake(order) {
  const width = Math.max(12, Math.ceil(Math.sqrt(3 * order.length)));
  return inOrder("path", order, 1.5, (rank) => {
    const row = Math.floor(rank / width);
    return [row % 2 ? width - 1 - (rank % width) : rank % width, row];
  });
}

/**
 * Each parent above the middle of its leaves, or in rings if there are many.
 * @param {number[][]} near
 * @param {number} root
 */
function tree(near, root) {
  const [{ depth }, order] = [search(near, root), preorder(near, root)];
  const across = near.map(() => 0);
  const children = near.map((all, at) => all.filter((next) => depth[next] > depth[at]));
  const leaves = order.filter((vertex) => children[vertex].length === 0);
  leaves.forEach((leaf, rank) => (across[leaf] = rank));
  for (const vertex of [...order].reverse()) {
    const below = children[vertex];
    if (below.length) across[vertex] = (across[below[0]] + across[below[below.length - 1]]) / 2;
  }
  const isRound = leaves.length > 60;
  return inOrder("tree", order, isRound ? 2.5 : Infinity, (rank) => {
    const [x, y] = [across[order[rank]], depth[order[rank]]];
    return isRound ? onCircle(x / leaves.length, y) : [x, y];
  });
}

/**
 * A grid or torus that is numbered row by row.
 * @param {number[][]} near
 */
function grid(near) {
  const n = near.length;
  for (const width of near[0].filter((width) => width > 1 && n % width === 0)) {
    const fits = near.every((all, at) => {
      const wanted = [at % width < width - 1 && at + 1, at + width < n && at + width];
      const wraps = [at % width === 0 && at + width - 1, at < width && at + n - width];
      const hasWanted = wanted.every((next) => next === false || all.includes(next));
      return hasWanted && all.every((next) => next < at || wanted.includes(next) || wraps.includes(next));
    });
    if (fits) return inOrder("grid", range(n), 2.5, (rank) => [rank % width, Math.floor(rank / width)]);
  }
  return null;
}

/**
 * Columns from the source to the sink, if nearly all links join neighbouring ones.
 * @param {Scene} scene
 * @param {number[][]} near
 */
function layered({ source, sink, links }, near) {
  if (source === null) return null;
  const { depth, order } = search(near, source);
  if (order.length < near.length) return null;
  const last = Math.max(...order.map((vertex) => (vertex === sink ? 0 : depth[vertex])));
  if (sink !== null && sink !== source) depth[sink] = last + 1;
  const regular = links.filter(([tail, head]) => Math.abs(depth[tail] - depth[head]) === 1);
  if (regular.length < 0.75 * links.length) return null;

  const columns = range(last + 2).map(() => /** @type {number[]} */ ([]));
  for (const vertex of order) columns[depth[vertex]].push(vertex);
  const height = near.map(() => 0);
  // Sorting each column by the mean height of its neighbours in the one before removes many crossings.
  for (const side of [-1, 1, -1, 1, -1]) {
    for (const column of side < 0 ? columns : [...columns].reverse()) {
      for (const vertex of column) {
        const beside = near[vertex].filter((next) => depth[next] === depth[vertex] + side);
        const sum = beside.reduce((sum, next) => sum + height[next], 0);
        if (beside.length) height[vertex] = sum / beside.length;
      }
      column.sort((one, other) => height[one] - height[other]);
      column.forEach((vertex, rank) => (height[vertex] = rank - (column.length - 1) / 2));
    }
  }
  const rows = range(near.length).sort((one, other) => depth[one] - depth[other]);
  return inOrder("layered", rows, Infinity, (rank) => [depth[rows[rank]], height[rows[rank]]]);
}

/** @param {number[][]} near */
function general(near) {
  const points = byStress(near);
  const order = range(near.length).sort((one, other) => points[one][0] - points[other][0]);
  return { shape: "general", points, stretch: 2.5, order };
}

/** @param {Scene} scene @param {number[][]} near @returns {Layout} */
function layOut(scene, near) {
  const [n, links] = [near.length, near.reduce((sum, all) => sum + all.length, 0) / 2];
  const isConnected = search(near, scene.root).order.length === n;
  const isThin = isConnected && near.every((all) => all.length <= 2);
  const circle = (/** @type {number[]} */ order) =>
    inOrder("circle", order, 1.8, (rank) => onCircle(rank / n));
  if (isThin && links < n) return snake(preorder(near, near.findIndex((all) => all.length < 2)));
  const columns = layered(scene, near);
  if (columns) return columns;
  if (isThin) return circle(preorder(near, scene.root));
  if (isConnected && links < n) return tree(near, scene.root);
  if (links === 0 || (n > 4 && links > 0.3 * n * n)) return circle(range(n));
  return grid(near) ?? general(near);
}
