export function awsError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name });
}
