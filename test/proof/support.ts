import { toNetwork } from "../../lib/market/network.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { acceptProof } from "../../lib/proof/clearing.ts";
import { readProof } from "../../lib/proof/proof-document.ts";
import { Rejection } from "../../lib/proof/rejection.ts";
import { toResult } from "../../lib/proof/write-result.ts";

/** A change to a result. A function as the value is given the result. */
export const set = (path, value) => (result) => {
  const steps = path.split(".");
  const last = steps.pop();
  steps.reduce((part, step) => part[step], result)[last] = typeof value === "function" ? value(result) : value;
};

/** The result that a bare proof vouches for, with no figures to give it away; or else the checker's reason. */
export function judgeProof(proof, levels, document) {
  const market = parseMarket(document);
  const network = toNetwork(market);
  try {
    return toResult(acceptProof(market, network, readProof({ market, network }, levels, proof)));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return `${error.condition}: ${error.message}`;
  }
}
