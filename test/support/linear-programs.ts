// Both rules as the linear programs that define them, on an independent solver, in doubles. One model is changed in
// place. After each program, the dual values show which flows no optimum lets move, and those are fixed.
import loadHighs from "highs";

const highs = await loadHighs();
const TOLERANCE = 1e-9;
const PRIMAL_SIMPLEX = 4;

class Stopped extends Error {}

/** One column for each direction of a link, each supply and each demand. `entries` are its rows among the nodes'. */
function listColumns(network) {
  const read = (column, index, scale) => (column[index] < 0 ? Infinity : Number(column[index]) / Number(scale));
  const columns = [];
  for (let link = 0; link < network.from.length; link++) {
    const terms = {
      link,
      capacity: read(network.capacity, link, network.scale),
      cost: read(network.cost, link, network.costScale),
      weight: read(network.weight, link, network.weightScale),
    };
    for (const sign of network.twoWay[link] ? [1, -1] : [1]) {
      columns.push({
        ...terms,
        sign,
        entries: [
          [network.from[link], -sign],
          [network.to[link], sign],
        ],
      });
    }
  }
  for (let node = 0; node < network.nodeCount; node++) {
    const weight = read(network.nodeWeight, node, network.weightScale);
    for (const [amounts, sign] of [
      [network.supply, 1],
      [network.demand, -1],
    ]) {
      const capacity = read(amounts, node, network.scale);
      if (capacity > 0)
        columns.push({ capacity, cost: 0, weight, priority: network.priority?.[node], entries: [[node, sign]] });
    }
  }
  return columns;
}

/**
 * The last column is the floor. Rows: the nodes' balances, then each column less its share of the floor, free for now.
 */
function buildProgram(nodeCount, columns) {
  const entries = [
    ...columns.map((column, index) => [...column.entries, [nodeCount + index, 1]]),
    columns.map(({ weight }, index) => [nodeCount + index, -weight]),
  ];
  const [numCols, numRows] = [entries.length, nodeCount + columns.length];
  const starts = [0];
  for (const { length } of entries) starts.push(starts.at(-1) + length);
  return {
    numCols,
    numRows,
    sense: highs.constants.objectiveSense.maximize,
    colCost: new Float64Array(numCols),
    colLower: new Float64Array(numCols),
    colUpper: [...columns.map(({ capacity }) => capacity), Infinity],
    rowLower: new Float64Array(numRows).fill(-Infinity, nodeCount),
    rowUpper: new Float64Array(numRows).fill(Infinity, nodeCount),
    matrix: {
      format: "csc",
      numCols,
      numRows,
      starts,
      indices: entries.flat().map(([row]) => row),
      values: entries.flat().map(([, value]) => value),
    },
  };
}

function applyRule(model, nodeCount, columns, rule, deadline) {
  const floorColumn = columns.length;
  const all = [...columns.keys()];
  const isLink = (index) => columns[index].link !== undefined;
  const isFree = (index) => columns[index].flow === undefined;
  const fix = (index, flow) => {
    columns[index].flow = flow;
    model.changeColBounds(index, flow, flow);
    model.changeRowBounds(nodeCount + index, -Infinity, Infinity);
  };
  const run = () => {
    if (performance.now() > deadline) throw new Stopped("out of time");
    model.run();
    if (model.getModelStatus() !== highs.constants.modelStatus.optimal) throw new Stopped("broke down");
    return model.getSolution();
  };

  function maximise(gain) {
    for (const index of all) model.changeColCost(index, gain(index));
    const { colValue, colDual } = run();
    for (const index of all) {
      model.changeColCost(index, 0);
      if (isFree(index) && Math.abs(colDual[index]) > TOLERANCE) fix(index, colValue[index]);
    }
  }

  function raiseFloor(indexes) {
    let rising = indexes.filter(isFree);
    for (const index of rising) model.changeRowBounds(nodeCount + index, 0, Infinity);
    model.changeColCost(floorColumn, 1);
    while (rising.length > 0) {
      const { colValue, rowDual } = run();
      for (const index of rising) {
        const { capacity, weight } = columns[index];
        const share = weight * colValue[floorColumn];
        if (capacity <= share || Math.abs(rowDual[nodeCount + index]) > TOLERANCE)
          fix(index, Math.min(share, capacity));
      }
      if (rising.every(isFree)) throw new Stopped("broke down");
      rising = rising.filter(isFree);
    }
    model.changeColCost(floorColumn, 0);
  }

  maximise((index) => (isLink(index) ? 0 : 1));
  // Each optimum is feasible for the next program, which suits the primal method.
  model.options.set({ simplex_strategy: PRIMAL_SIMPLEX });
  const classes = new Set(columns.flatMap(({ priority }) => priority ?? []));
  for (const own of [...classes].sort((a, b) => a - b)) maximise((index) => (columns[index].priority === own ? 1 : 0));
  if (rule === "egalitarian") raiseFloor(all.filter((index) => !isLink(index)));
  maximise((index) => -columns[index].cost);
  raiseFloor(all.filter(isLink));
}

/** Returns `{ flows }`, negative where a link runs backwards, or `{ stopped, done }` with the share that was fixed. */
export function solveByPrograms(network, rule = "edge-fair", { seconds = Infinity } = {}) {
  const deadline = performance.now() + 1000 * seconds;
  const columns = listColumns(network);
  const flows = new Array(network.from.length).fill(0);
  if (flows.length === 0) return { flows };
  try {
    highs.withModel(buildProgram(network.nodeCount, columns), (model) => {
      model.options.set({ output_flag: false });
      applyRule(model, network.nodeCount, columns, rule, deadline);
    });
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    return { stopped: error.message, done: columns.filter(({ flow }) => flow !== undefined).length / columns.length };
  }
  for (const { link, sign, flow } of columns) if (link !== undefined) flows[link] += sign * flow;
  return { flows };
}
