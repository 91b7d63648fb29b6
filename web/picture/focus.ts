import type { Result } from "../../lib/legacy/market/result.ts";

/** A part of the network that the user has picked. */
export interface Focus {
  /** Finishes "Showing only …". */
  readonly label: string;
  readonly hasLink: (link: number) => boolean;
}

/** The indexes of the links that are in focus and match the search. */
export function linksIn({ links }: Result, search = "", focus?: Focus): number[] {
  const wanted = search.toLowerCase();
  const matches = (link: number): boolean => {
    const { id, from, to } = links[link];
    return wanted === "" || [id, from, to].some((text) => text.toLowerCase().includes(wanted));
  };
  return [...links.keys()].filter((link) => (focus?.hasLink(link) ?? true) && matches(link));
}
