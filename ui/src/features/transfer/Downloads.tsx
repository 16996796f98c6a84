// The two ways to take an organization's data away.
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../../components/Button";
import { Section } from "../../components/Screen";
import { useAction } from "../../components/useAction";
import { useWorkspace } from "../organizations/context";
import { downloadConfiguration, downloadEverything } from "./api";

export function Downloads() {
  const slug = useWorkspace().organization?.slug ?? "export";
  return (
    <Section title="Export">
      <ul className="card rows">
        <Row title="Configuration" label="Download YAML" download={downloadConfiguration}>
          Pages, services, monitors, channels and on-call as <code>belfry.yaml</code>. Edit it, keep
          it in version control, and send it back with <code>belfry apply</code>.
        </Row>
        <Row title="All data" label="Download JSON" download={() => downloadEverything(slug)}>
          Everything that this organization has, with its history and without its secrets.
        </Row>
      </ul>
    </Section>
  );
}

interface RowProps {
  title: string;
  label: string;
  download(): Promise<void>;
  children: ReactNode;
}

function Row({ title, label, download, children }: RowProps) {
  const { run, busy } = useAction(download);
  return (
    <li className="row export-row">
      <div className="row-main">
        <div className="row-title">{title}</div>
        <div className="row-detail">{children}</div>
      </div>
      <Button icon={Download} busy={busy} onClick={() => run()}>
        {label}
      </Button>
    </li>
  );
}
