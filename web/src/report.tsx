// The page that `tl report` writes. Its files stand in it as JSON, and nothing can be edited.

import "./styles/theme.css";

import { type JSX, render } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

import { Verdict } from "./header";
import { mount } from "./index";
import { findingsOf, type Preview } from "./protocol";

interface File extends Preview {
  name: string;
}

function Report({ files }: { files: File[] }): JSX.Element {
  const [file, setFile] = useState(files[0]);
  const main = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    if (main.current && file) mount(main.current, {}).show(file.name, file);
  }, [file]);
  return (
    <>
      <aside class="tl-view" aria-label="Files">
        {files.map((each) => (
          <button
            key={each.name}
            class="plain"
            aria-current={each === file}
            onClick={() => setFile(each)}
          >
            <span>{each.name}</span>
            <Verdict findings={[...(each.findings ?? []), ...each.tables.flatMap(findingsOf)]} />
          </button>
        ))}
      </aside>
      <main ref={main} />
    </>
  );
}

const files = JSON.parse(document.getElementById("files")?.textContent ?? "[]") as File[];
render(<Report files={files} />, document.body.appendChild(document.createElement("div")));
