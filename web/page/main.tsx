// The page that `solve --html` writes. Its data stands in the file, beside this script.
import "../styles/index.css";
import { render } from "preact";
import { config } from "zod/v4/core";
import type { PageData } from "../../lib/analysis/timeline.ts";

// Set before any schema is made. Otherwise zod tries `new Function`, which the content security policy forbids.
config({ jitless: true });

const data: PageData = JSON.parse(document.getElementById("data")?.textContent as string);
document.title = `${data.title} · edgefair`;
import("./page.tsx").then(({ Page }) => render(<Page {...data} />, document.getElementById("page") as HTMLElement));
