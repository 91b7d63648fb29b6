// A cell's text may come in runs, each with a font of its own. What is struck through is not part of what it says.
import { limits } from "../../limits.ts";
import { type Attributes, isOn } from "./archive.ts";

/** A run without a font of its own has the cell's, so a text has two readings besides the whole. */
export interface RichText {
  readonly whole: string;
  readonly inPlainCell: string;
  readonly inStruckCell: string;
}

const RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** Characters that XML cannot hold are stored as in `_x000D_`. */
export function unescapeCellText(stored: string): string {
  if (!stored.includes("_x")) return stored;
  return stored.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A `strike` element with no value is on. */
export function isStrike({ val = "1" }: Attributes): boolean {
  return isOn(val);
}

/** Gathers the tags within a shared or an inline string. */
export class RichTextReader {
  #whole = "";
  #inPlainCell = "";
  #inStruckCell = "";
  #font: "inherited" | "plain" | "struck" = "inherited";
  #hasFonts = false;
  #isRaised = false;
  #isText = false;
  #isPronunciation = false;

  open(tag: string, attributes: () => Attributes): void {
    this.#isText = tag === "t" && !this.#isPronunciation;
    if (tag === "rPh") this.#isPronunciation = true;
    else if (tag === "rPr") [this.#font, this.#hasFonts] = ["plain", true];
    else if (tag === "strike" && isStrike(attributes())) this.#font = "struck";
    else if (tag === "vertAlign") this.#isRaised = attributes().val === "superscript";
  }

  text(stored: string): void {
    if (!this.#isText || this.#whole.length > limits.cellBytes) return;
    let text = unescapeCellText(stored);
    // The footnote in 420¹ must not make it 4201.
    if (this.#isRaised) text = text.replace(/\d/g, (digit) => RAISED_DIGITS[Number(digit)]);
    this.#whole += text;
    if (this.#font !== "struck") this.#inPlainCell += text;
    if (this.#font === "plain") this.#inStruckCell += text;
  }

  close(tag: string): void {
    this.#isText = false;
    if (tag === "rPh") this.#isPronunciation = false;
    else if (tag === "r") [this.#font, this.#isRaised] = ["inherited", false];
  }

  /** The text so far. The reader is then empty again. */
  take(): string | RichText {
    const whole = this.#whole.slice(0, limits.cellBytes + 1);
    const text = this.#hasFonts ? { whole, inPlainCell: this.#inPlainCell, inStruckCell: this.#inStruckCell } : whole;
    this.#whole = this.#inPlainCell = this.#inStruckCell = "";
    this.#hasFonts = false;
    return text;
  }
}
