/** The quotas of AWS that hold in local mode too, so that what works here also works there. */
export const QUOTAS = {
  /** The request line and the headers together. */
  gatewayHeaderBytes: 10_240,
  asynchronousEventBytes: 2 ** 20,
  itemBytes: 400 * 1024,
  pageBytes: 2 ** 20,
  messageBytes: 2 ** 20,
  blobNameBytes: 1024,
  signedMessageBytes: 4096,
} as const;

export function awsError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}
