import type { VNode } from "preact";
import type { MarketProps } from "../context.ts";
import { Plans } from "./plans.tsx";
import { Receipts } from "./receipts.tsx";

export function Reports(props: MarketProps): VNode {
  return (
    <>
      <Plans {...props} />
      <Receipts {...props} />
    </>
  );
}
