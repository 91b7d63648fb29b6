// The paper's method on an independent solver, in doubles: one linear program for the maximum flow, then one for each
// level. A link is fixed once its dual value shows that no optimum lets it rise.
import loadHighs from "highs";
import { NO_LIMIT } from "../../lib/legacy/market/network.ts";

const highs = await loadHighs();
const TOLERANCE = 1e-9;
const PRIMAL_SIMPLEX = 4;

/**
 * Returns `{ flows }`, or `{ stopped, done }` with the share of links fixed. Each program starts from the basis of the
 * one before, unless `afresh` is set.
 */
export function edgeFairByPrograms(network, { afresh = false, seconds = Infinity } = {}) {
  const deadline = performance.now() + 1000 * seconds;
  const [linkCount, nodeCount] = [network.from.length, network.peak.length];
  const amountOf = (units) => (units === NO_LIMIT ? Infinity : Number(units) / Number(network.scale));
  const [capacity, peak] = [network.capacity.map(amountOf), network.peak.map(amountOf)];
  const flows = new Array(linkCount).fill(undefined);
  if (linkCount === 0) return { flows };

  return highs.withModel(maximumFlowProgram(network, capacity, peak), (model) => {
    let fixedCount = 0;
    const fix = (link, flow) => {
      flows[link] = flow;
      fixedCount++;
      model.changeColBounds(link, flow, flow);
      model.changeRowBounds(nodeCount + link, -Infinity, Infinity);
    };
    const run = () => {
      if (afresh) model.clearSolver();
      if (performance.now() > deadline) return "out of time";
      model.run();
      const status = model.getModelStatus();
      if (status === highs.constants.modelStatus.optimal) return undefined;
      return status === highs.constants.modelStatus.timeLimit ? "out of time" : "broke down";
    };
    model.options.set({ output_flag: false, ...(seconds < Infinity && { time_limit: seconds }) });

    let stopped = run();
    if (stopped) return { stopped, done: 0 };
    // The maximum flows are those that keep to this optimum's dual values, so no row for the total is needed.
    const maximum = model.getSolution();
    peak.forEach((amount, node) => {
      if (Math.abs(maximum.rowDual[node]) > TOLERANCE) model.changeRowBounds(node, amount, amount);
    });
    for (let link = 0; link < linkCount; link++) {
      model.changeColCost(link, 0);
      if (Math.abs(maximum.colDual[link]) > TOLERANCE) fix(link, maximum.colValue[link]);
      else model.changeRowBounds(nodeCount + link, 0, Infinity);
    }
    model.changeColCost(linkCount, 1);
    model.changeColBounds(linkCount, 0, Infinity);
    // Each optimum is feasible for the next program, which suits the primal method.
    if (!afresh) model.options.set({ simplex_strategy: PRIMAL_SIMPLEX });

    while (fixedCount < linkCount) {
      stopped = run();
      if (stopped) return { stopped, done: fixedCount / linkCount };
      const { colValue, rowDual } = model.getSolution();
      const [floor, fixedBefore] = [colValue[linkCount], fixedCount];
      for (let link = 0; link < linkCount; link++) {
        if (flows[link] !== undefined) continue;
        if (capacity[link] <= floor || Math.abs(rowDual[nodeCount + link]) > TOLERANCE) {
          fix(link, Math.min(floor, capacity[link]));
        }
      }
      if (fixedCount === fixedBefore) return { stopped: "broke down", done: fixedCount / linkCount };
    }
    return { flows };
  });
}

/** Columns: the links, then the floor. Rows: the nodes, then each link less the floor, unbounded for now. */
function maximumFlowProgram({ from, to }, capacity, peak) {
  const links = [...from.keys()];
  const [numCols, numRows] = [links.length + 1, peak.length + links.length];
  const floorRows = links.map((link) => peak.length + link);
  return {
    numCols,
    numRows,
    sense: highs.constants.objectiveSense.maximize,
    colCost: [...links.map(() => 1), 0],
    colLower: new Float64Array(numCols),
    colUpper: [...capacity, 0],
    rowLower: new Float64Array(numRows).fill(-Infinity),
    rowUpper: [...peak, ...links.map(() => Infinity)],
    matrix: {
      format: "csc",
      numCols,
      numRows,
      starts: [...links.map((link) => 3 * link), 3 * links.length, 4 * links.length],
      indices: [...links.flatMap((link) => [from[link], to[link], floorRows[link]]), ...floorRows],
      values: [...links.flatMap(() => [1, 1, 1]), ...links.map(() => -1)],
    },
  };
}
