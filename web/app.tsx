import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { forgetAccounts, listAccounts, nameAccount, readPastedKey, takeCurrentKey } from "./accounts.ts";
import type { Draft } from "./holdings.ts";
import { useLoad } from "./hooks.ts";
import { Dialog } from "./parts/dialog.tsx";
import { Menu } from "./parts/menu.tsx";
import { ErrorNotice, Waiting } from "./parts/states.tsx";
import { goTo, usePlace } from "./place.ts";
import { pinKey, type Session, signIn } from "./session.ts";
import { Markets } from "./views/admin/markets.tsx";
import { MarketPage } from "./views/market.tsx";

const NO_DRAFT: Draft = new Map();

export function App(): VNode {
  // A new object for each attempt, so that the same key can be tried again.
  const [attempt, setAttempt] = useState(() => ({ typed: takeCurrentKey() }));
  const [isAdding, setAdding] = useState(false);
  const place = usePlace();
  useEffect(() => {
    if ("key" in place) setAttempt({ typed: takeCurrentKey() });
  }, ["key" in place]);
  const load = useLoad(
    async () => ({ attempt, session: attempt.typed === null ? undefined : await signIn(readPastedKey(attempt.typed)) }),
    [attempt],
  );
  const session = load.error === undefined && load.value?.attempt === attempt ? load.value.session : undefined;
  const isSigningIn = !session && attempt.typed !== null && (load.isLoading || load.error === undefined);
  const key = session?.connection.key ?? "";
  const market = session?.caller.market ?? place.market;
  useEffect(() => {
    document.title = session && market ? `${market} · edgefair` : "edgefair";
  }, [session, market]);

  // Kept here, so that a look at another tab or market loses no typing.
  const [drafts, setDrafts] = useState<ReadonlyMap<string, Draft>>(new Map());
  useEffect(() => {
    if (![...drafts.values()].some((draft) => draft.size > 0)) return undefined;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [drafts]);

  function switchTo(typed: string | null): void {
    goTo({});
    setAttempt({ typed });
  }

  function signOut(): void {
    forgetAccounts();
    setDrafts(new Map());
    switchTo(null);
  }

  async function add(form: FormData): Promise<void> {
    const added = await signIn(readPastedKey(form.get("key") as string));
    switchTo(added.connection.key);
  }

  const accounts = listAccounts();
  return (
    <>
      <header class="top">
        <a class="brand" href="#view=">
          <img src="icon.svg" alt="" width="26" height="26" />
          edgefair
        </a>
        {accounts.length > 0 && (
          <Menu title={session ? nameAccount(session.caller) : "Your markets"}>
            {accounts
              .filter((account) => account.key !== key)
              .map((account) => (
                <button key={account.key} type="button" onClick={() => switchTo(account.key)}>
                  Switch to <bdi>{nameAccount(account)}</bdi>
                </button>
              ))}
            <button type="button" onClick={() => setAdding(true)}>
              Add another market
            </button>
            <button type="button" onClick={signOut}>
              Sign out
            </button>
          </Menu>
        )}
      </header>
      <main>
        {session?.untrustedKey && <ChangedKey session={session} onTrust={load.reload} />}
        {session && market && (
          <MarketPage
            key={key + market}
            session={session}
            id={market}
            place={place}
            draft={drafts.get(key) ?? NO_DRAFT}
            setDraft={(draft) => setDrafts(new Map(drafts).set(key, draft))}
          />
        )}
        {session && !market && <Markets session={session} />}
        {isSigningIn && <Waiting>Signing in…</Waiting>}
        {!session && !isSigningIn && <SignIn error={load.error} onKey={(typed) => setAttempt({ typed })} />}
        {isAdding && (
          <Dialog title="Add another market" confirm={{ label: "Add", work: add }} onClose={() => setAdding(false)}>
            <p class="muted">Each market has its own key. The menu at the top then switches between them.</p>
            <KeyField />
          </Dialog>
        )}
      </main>
    </>
  );
}

function ChangedKey({ session, onTrust }: { session: Session; onTrust: () => void }): VNode {
  const accept = (): void => {
    pinKey(session.untrustedKey as string);
    onTrust();
  };
  return (
    <div class="notice bad" role="alert">
      <strong>The service signs with a key that the one this browser knows has not vouched for</strong>
      <p>
        Rounds under the new key will not be shown. Ask the house whether <code>{session.untrustedKey}</code> is theirs.
      </p>
      <button type="button" onClick={accept}>
        Trust the new key
      </button>
    </div>
  );
}

function KeyField(): VNode {
  return (
    <label>
      Your key or sign-in link
      <input name="key" type="password" autocomplete="current-password" required autofocus />
    </label>
  );
}

function SignIn({ error, onKey }: { error?: Error; onKey: (key: string) => void }): VNode {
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
