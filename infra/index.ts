export { ClearingHouse } from "./stack/clearing-house.ts";
export type { ClearingHouseProps } from "./stack/props.ts";
