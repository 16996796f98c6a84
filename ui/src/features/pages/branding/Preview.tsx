// The page as visitors would see it, in a frame that can run nothing.
import { useState } from "react";
import { Loaded } from "../../../components/Loaded";
import { Section } from "../../../components/Screen";
import { Segments } from "../../../components/Segments";
import { useWidth } from "../../../components/useWidth";

const DEVICES = { desktop: "Desktop", phone: "Phone" };
const WIDTHS = { desktop: 960, phone: 390 };
/** The sandbox refuses new windows, so this makes the page's links do nothing. */
const DEAD_LINKS = '<base target="_blank">';

interface Props {
  html: string | undefined;
  error: Error | null;
  retry(): unknown;
}

export function Preview({ html, error, retry }: Props) {
  const [device, setDevice] = useState<keyof typeof DEVICES>(
    innerWidth < 600 ? "phone" : "desktop",
  );
  // The last good picture stays while a colour is half typed.
  const [shown, setShown] = useState(html);
  if (html !== undefined && html !== shown) setShown(html);

  return (
    <Section
      title="Preview"
      aside={<Segments label="Width" options={DEVICES} value={device} onChange={setDevice} />}
    >
      <Loaded query={{ data: shown, error, refetch: retry }}>
        {(page) => <Frame html={page} width={WIDTHS[device]} />}
      </Loaded>
    </Section>
  );
}

function Frame({ html, width }: { html: string; width: number }) {
  const [element, room] = useWidth();
  const scale = room > 0 ? Math.min(1, room / width) : 1;
  return (
    <div ref={element} className="card page-preview">
      {/* A new frame each time, since reloading one would add to the browser's history. */}
      <iframe
        key={html}
        title="Preview of the page"
        sandbox=""
        srcDoc={html + DEAD_LINKS}
        style={{ width, height: `${100 / scale}%`, scale, left: Math.max(0, (room - width) / 2) }}
      />
    </div>
  );
}
