import type { VNode } from "preact";
import { download, type ExportFormat } from "../files.ts";
import { useAction } from "../hooks.ts";
import { Menu } from "./menu.tsx";
import { InlineError } from "./states.tsx";

interface Props {
  readonly title?: string;
  /** Without its extension. */
  readonly name: string;
  readonly write: (format: ExportFormat) => Promise<Blob>;
}

/** Excel takes its decimal mark from the machine's region. The browser's locale is our best guess at that. */
const DECIMAL = (0.5).toLocaleString().includes(",") ? "comma" : "point";

export function DownloadMenu({ title = "Download", name, write }: Props): VNode {
  const { isBusy, error, run } = useAction();
  const save = (type: ExportFormat["type"]): Promise<void> =>
    run(async () => download(`${name}.${type}`, await write({ type, decimal: DECIMAL })));
  return (
    <>
      <Menu title={isBusy ? "Writing…" : title}>
        <button type="button" onClick={() => save("xlsx")}>
          Workbook (xlsx)
        </button>
        <button type="button" onClick={() => save("csv")}>
          CSV
        </button>
      </Menu>
      <InlineError error={error} />
    </>
  );
}
