const AT_ONCE = 16;

/** Maps in order, with a few calls in flight at a time. */
export async function mapInParallel<From, To>(
  inputs: readonly From[],
  work: (input: From) => Promise<To>,
): Promise<To[]> {
  const outputs = new Array<To>(inputs.length);
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < inputs.length) {
      const index = next++;
      outputs[index] = await work(inputs[index]);
    }
  };
  await Promise.all(Array.from({ length: Math.min(AT_ONCE, inputs.length) }, worker));
  return outputs;
}
