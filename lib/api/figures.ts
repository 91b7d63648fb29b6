// A result rounds every figure to the most places that any amount has, and is signed so. Where figures are shown,
// they are cut back, so that one operator's long decimal does not lengthen the others'.

const LEAST_PLACES = 9;

export function countPlaces(amount: string | null | undefined): number {
  const point = amount?.indexOf(".") ?? -1;
  return amount && point >= 0 ? amount.length - point - 1 : 0;
}

/** Rounds a decimal down to the places of its row's own amount or of the market's amounts, and to no fewer than 9. */
function cutFigure(figure: string, ownAmount: string | null | undefined, marketPlaces: number): string {
  const places = Math.max(LEAST_PLACES, marketPlaces, countPlaces(ownAmount));
  const excess = countPlaces(figure) - places;
  return excess > 0 ? figure.slice(0, -excess).replace(/\.?0+$/, "") : figure;
}

type Figures = Partial<Record<"allocation" | "shipped" | "received", string | undefined>> &
  Partial<Record<"capacity" | "supply" | "demand", string | null | undefined>>;

/** A link's or a node's row, with each of its figures cut. */
export function cutFigures<Row extends Figures>(row: Row, marketPlaces = 0): Row {
  const { allocation, shipped, received } = row;
  return {
    ...row,
    ...(allocation && { allocation: cutFigure(allocation, row.capacity, marketPlaces) }),
    ...(shipped && { shipped: cutFigure(shipped, row.supply, marketPlaces) }),
    ...(received && { received: cutFigure(received, row.demand, marketPlaces) }),
  };
}
