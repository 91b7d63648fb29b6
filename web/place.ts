// Where the user is. It stands in the address's hash, so links and the back button work, and the server needs no routes.
import { useEffect, useState } from "preact/hooks";

export interface Place {
  readonly market?: string;
  readonly view?: string;
  readonly round?: string;
  readonly link?: string;
  readonly operator?: string;
}

export function formatHref(place: Place): string {
  return `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value !== undefined))}`;
}

export function goTo(place: Place): void {
  location.hash = formatHref(place);
}

export function usePlace(): Place {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return Object.fromEntries(new URLSearchParams(hash.slice(1)));
}
