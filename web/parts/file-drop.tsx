import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

interface Props {
  readonly label: string;
  readonly hint: string;
  readonly onFile: (file: File) => void;
}

export const FILE_TYPES = ".csv,.tsv,.txt,.xlsx,.json,.min,.max";

/** A file may be dropped anywhere on the page: a near miss would otherwise open it in place of the console. */
export function FileDrop({ label, hint, onFile }: Props): VNode {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const follow = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover");
      if (event.type === "drop") onFile(event.dataTransfer.files[0]);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, follow, { signal: listening.signal });
    return () => listening.abort();
  }, [onFile]);
  const choose = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    if (input.files?.[0]) onFile(input.files[0]);
    // So that the same file can be chosen again once it is mended.
    input.value = "";
  };
  return (
    <label class={isOver ? "drop over" : "drop"}>
      <input type="file" class="unseen" accept={FILE_TYPES} onChange={choose} />
      <strong>{label}</strong>
      <small>{hint}</small>
    </label>
  );
}
