/** The longest that a clearing or the reading of an upload can run: each is one Lambda invocation. */
export const CLEARING_SECONDS = 900;
export const UPLOAD_SECONDS = 300;

export function formatTime(time: number): string {
  return new Date(time).toISOString();
}

export function formatTimeOrNull(time: number | null): string | null {
  return time === null ? null : formatTime(time);
}
