/** The checker's no: a well-formed document whose proof, figures or signature do not hold. */
export class Rejection extends Error {
  override readonly name = "Rejection";
  /** The condition that fails, as named in the docs. */
  readonly condition: string;

  constructor(condition: string, message: string) {
    super(message);
    this.condition = condition;
  }
}
