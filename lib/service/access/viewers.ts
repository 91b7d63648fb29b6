// Which operators may see each row of a market. A version is stored with the answer, so it holds for all its rounds.
import type { Market } from "../../market/market.ts";
import { TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Viewers } from "../storage/row-layout.ts";

/** An operator sees the rows that it holds. A link that nobody holds is seen by the operators of its two ends. */
export function findViewers({ links, nodes }: Market): Viewers {
  const [viewer, otherViewer] = [new TextColumnBuilder(links.id.length), new TextColumnBuilder(links.id.length)];
  for (let link = 0; link < links.id.length; link++) {
    const [from, to] = [links.from[link], links.to[link]];
    if (links.operator.has(link)) viewer.pushFrom(links.operator, link);
    else {
      viewer.pushFrom(nodes.operator, from);
      if (!nodes.operator.equals(from, nodes.operator, to)) otherViewer.pushFrom(nodes.operator, to);
    }
    otherViewer.padTo(link + 1);
  }
  return {
    viewer: viewer.finish().concat(nodes.operator),
    otherViewer: otherViewer.finish().concat(TextColumn.blank(nodes.id.length)),
  };
}

/** A link's reason names the nodes that limit it and counts its rivals, which may give away a node's reported amount. */
export function hidesNodes(seesAll: boolean, { agents }: { readonly agents: string }): boolean {
  return !seesAll && agents !== "links";
}
