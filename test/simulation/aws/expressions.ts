// The part of DynamoDB's expressions that the adapter uses. Anything else is refused, so nothing is silently misread.
import { requireThat } from "./errors.ts";

/** Strings compare by their UTF-8 bytes. What is absent, or of another type, does not compare. */
export function compareValues(a, b) {
  if (a?.S !== undefined && b?.S !== undefined) return Buffer.compare(Buffer.from(a.S), Buffer.from(b.S));
  return Number(a?.N) - Number(b?.N);
}

const COMPARISONS = { "=": (order) => order === 0, "<": (order) => order < 0, ">": (order) => order > 0 };

class Parser {
  constructor(text, input) {
    this.tokens = text.match(/[#:]?\w+|\S/g).reverse();
    this.input = input;
  }

  take(token) {
    return this.tokens.at(-1) === token && this.tokens.pop() !== undefined;
  }

  lookUp(meanings) {
    const token = this.tokens.pop();
    requireThat(Object.hasOwn(meanings, token), `the fake table cannot read ${token} in an expression`);
    return meanings[token];
  }

  expect(token) {
    this.lookUp({ [token]: true });
  }

  name() {
    return this.lookUp(this.input.ExpressionAttributeNames);
  }

  value() {
    return this.lookUp(this.input.ExpressionAttributeValues);
  }

  operand(item) {
    if (!this.take("if_not_exists")) return this.value();
    this.expect("(");
    const name = this.name();
    this.expect(",");
    const otherwise = this.value();
    this.expect(")");
    return item[name] ?? otherwise;
  }

  /** Whether any of the alternatives holds. */
  either(item) {
    const left = this.both(item);
    return this.take("OR") ? this.either(item) || left : left;
  }

  both(item) {
    const left = this.test(item);
    return this.take("AND") ? this.both(item) && left : left;
  }

  test(item) {
    const isAbsence = this.take("attribute_not_exists");
    if (this.take("(")) {
      const holds = isAbsence ? !(this.name() in item) : this.either(item);
      this.expect(")");
      return holds;
    }
    const [name, holds, value] = [this.name(), this.lookUp(COMPARISONS), this.value()];
    return holds(compareValues(item[name], value));
  }
}

export function conditionHolds(item, input) {
  if (input.ConditionExpression === undefined) return true;
  const parser = new Parser(input.ConditionExpression, input);
  const holds = parser.either(item);
  requireThat(parser.tokens.length === 0, `the fake table cannot read ${input.ConditionExpression}`);
  return holds;
}

/** The attributes that an update changes, with their new values. */
export function readChanges(item, input) {
  const parser = new Parser(input.UpdateExpression, input);
  const changes = {};
  while (parser.tokens.length > 0) {
    const adds = parser.lookUp({ SET: false, ADD: true });
    do {
      const name = parser.name();
      requireThat(!(name in changes || name in input.Key), `an update names ${name} twice, or as part of the key`);
      if (!adds) parser.expect("=");
      const value = parser.operand(item);
      changes[name] = adds ? { N: String(Number(item[name]?.N ?? 0) + Number(value.N)) } : value;
    } while (parser.take(","));
  }
  return changes;
}
