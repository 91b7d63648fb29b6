import { FUNCTIONS, type FunctionName } from "../settings.ts";

/** One thing that AWS would bill a function for. */
export interface Usage {
  readonly by: FunctionName;
  /** As IAM names it, such as "dynamodb:Query". */
  readonly action: string;
  /** Sent and received. */
  readonly bytes?: number;
  /** DynamoDB's read or write units. */
  readonly units?: number;
  /** How long an invocation ran. */
  readonly milliseconds?: number;
  /** The most memory that an invocation's process has held so far. */
  readonly peakBytes?: number;
}

type OnUsage = (usage: Usage) => void;

export function awsError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}

/** What a function may do, as its IAM role would have it, and the account of what it did. */
export class Role {
  readonly name: FunctionName;
  readonly #actions: Set<string>;
  readonly #onUsage?: OnUsage;

  constructor(name: FunctionName, onUsage?: OnUsage) {
    const { table, bucket, queue, signingKey, eventBus, invokes = [] } = FUNCTIONS[name];
    const granted = [table, bucket, queue, signingKey, eventBus].flatMap((actions) => actions ?? []);
    this.name = name;
    this.#actions = new Set([...granted, ...invokes.map((other) => `lambda:InvokeFunction ${other}`)]);
    this.#onUsage = onUsage;
  }

  get isMetered(): boolean {
    return this.#onUsage !== undefined;
  }

  authorize(action: string): void {
    if (!this.#actions.has(action)) throw awsError("AccessDeniedException", `${this.name} may not call ${action}`);
  }

  record(action: string, amounts: Omit<Usage, "by" | "action"> = {}): void {
    this.#onUsage?.({ by: this.name, action, ...amounts });
  }
}
