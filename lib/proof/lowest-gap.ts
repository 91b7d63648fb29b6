/** Returns L(a, b), the lowest gap between two different ranks, in constant time from a sparse table. */
export function indexLowestGaps(gaps: Int32Array): (a: number, b: number) => number {
  const lowestInSpan = [gaps];
  for (let half = 1; 2 * half <= gaps.length; half *= 2) {
    const halves = lowestInSpan[lowestInSpan.length - 1];
    const spans = new Int32Array(halves.length - half);
    for (let at = 0; at < spans.length; at++) spans[at] = Math.min(halves[at], halves[at + half]);
    lowestInSpan.push(spans);
  }
  return (a, b) => {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const doublings = 31 - Math.clz32(high - low);
    const spans = lowestInSpan[doublings];
    return Math.min(spans[low], spans[high - (1 << doublings)]);
  };
}
