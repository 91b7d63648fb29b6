/**
 * An unexpected error, fit for a log. A message from the checker, a parser or the arithmetic can quote an amount, so
 * only those from AWS, the system and our own plain errors are kept.
 */
export function loggableError(error: unknown): {
  name: string;
  message?: string;
  condition?: unknown;
  stack?: string[];
} {
  if (!(error instanceof Error)) return { name: "Error" };
  const isSafe = error.constructor === Error || "$metadata" in error;
  return {
    name: error.name,
    ...(isSafe && { message: error.message }),
    ...("condition" in error && { condition: error.condition }),
    stack: error.stack?.split("\n").filter((line) => line.startsWith("    at ")),
  };
}
