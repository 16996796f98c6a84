// Wording prepared for incidents and their updates.
import { FileText } from "lucide-react";
import { useState } from "react";
import type { IncidentTemplate } from "../../api/types";
import { CreateButton } from "../../components/CreateButton";
import { ConfirmDialog } from "../../components/Dialog";
import { Empty } from "../../components/Empty";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Menu } from "../../components/Menu";
import { Screen } from "../../components/Screen";
import { Status, Tag } from "../../components/Status";
import { toPlainText } from "../../format/markdown";
import { INCIDENT_STATUS, SEVERITY } from "../incidents/status";
import { deleteTemplate, useTemplates } from "./api";
import { TemplateDialog } from "./TemplateDialog";

export function TemplatesScreen() {
  const [creating, setCreating] = useState(false);
  return (
    <Screen
      title="Templates"
      description="Words written on a calm day, to pick when you open an incident or post an update."
      actions={<CreateButton onClick={() => setCreating(true)}>New template</CreateButton>}
    >
      <Loaded query={useTemplates()}>
        {(templates) =>
          templates.length === 0 ? (
            <Empty icon={FileText} title="No templates yet">
              Start with what you would say about your most likely outage.
            </Empty>
          ) : (
            <Rows label="Templates">
              {templates.map((template) => (
                <TemplateRow key={template.id} template={template} />
              ))}
            </Rows>
          )
        }
      </Loaded>
      {creating && <TemplateDialog onClose={() => setCreating(false)} />}
    </Screen>
  );
}

function TemplateRow({ template }: { template: IncidentTemplate }) {
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const severity = SEVERITY[template.severity];
  const items = [
    { label: "Edit", run: () => setDialog("edit") },
    { label: "Delete", danger: true, run: () => setDialog("delete") },
  ];
  return (
    <>
      <Row
        tall
        title={template.name}
        lead={<Status {...INCIDENT_STATUS[template.status]} />}
        tags={<Tag tone={severity.tone}>{severity.label}</Tag>}
        detail={
          <div className="truncate">
            {[template.title, toPlainText(template.body)].filter(Boolean).join(" · ")}
          </div>
        }
        actions={<Menu subject={template.name} items={items} />}
      />
      {dialog === "edit" && <TemplateDialog template={template} onClose={close} />}
      {dialog === "delete" && (
        <ConfirmDialog
          title={`Delete ${template.name}?`}
          description="Incidents that were made from it stay as they are."
          submitLabel="Delete template"
          onConfirm={() => deleteTemplate(template.id)}
          onClose={close}
        />
      )}
    </>
  );
}
