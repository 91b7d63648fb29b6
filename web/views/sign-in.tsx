import type { VNode } from "preact";
import { ErrorNotice } from "../parts/states.tsx";

export function KeyField(): VNode {
  return (
    <label>
      Your key or sign-in link
      <input name="key" type="password" autocomplete="current-password" required autofocus />
    </label>
  );
}

export function SignIn({ error, onKey }: { error?: Error; onKey: (key: string) => void }): VNode {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onKey(new FormData(event.target as HTMLFormElement).get("key") as string);
  };
  return (
    <form class="card sign-in" onSubmit={submit}>
      <h1>Sign in</h1>
      <p class="muted">Report your capacities, and see what each link was allocated and why.</p>
      <ErrorNotice title="Could not sign in" error={error} />
      <KeyField />
      <button type="submit" class="primary">
        Sign in
      </button>
      <small>Operators get their key from the market's admin. It is kept in this tab until you close it.</small>
    </form>
  );
}
