// One status page: its settings for admins, and its addresses for everybody.
import "./pages.css";
import { useLocation, useParams } from "wouter";
import { LoadedScreen } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { labelsOf } from "../../components/Status";
import { useAccess } from "../organizations/context";
import { LimitNotice } from "../plans/Limit";
import { AccessTab } from "./AccessTab";
import { usePage } from "./api";
import { BrandingTab } from "./branding/BrandingTab";
import { DomainTab } from "./DomainTab";
import { GeneralTab } from "./GeneralTab";
import { PageLink } from "./PageLink";
import { PageTags } from "./PageTags";
import { ShareTab } from "./ShareTab";

const PARENT = { label: "Pages", href: "/pages" };
const TABS = {
  general: { label: "General", Content: GeneralTab },
  access: { label: "Access", Content: AccessTab },
  branding: { label: "Branding", Content: BrandingTab },
  domain: { label: "Domain", Content: DomainTab },
  share: { label: "Share", Content: ShareTab },
};
const isTab = (name: string): name is keyof typeof TABS => Object.hasOwn(TABS, name);

export function PageScreen({ id }: { id: string }) {
  const [, navigate] = useLocation();
  const { tab: asked = "" } = useParams<{ tab?: string }>();
  const { configure } = useAccess();
  const tab = !configure ? "share" : isTab(asked) ? asked : "general";
  const { Content } = TABS[tab];

  return (
    <LoadedScreen title="Page" parent={PARENT} query={usePage(id)}>
      {(page) => (
        <Screen
          title={page.title}
          parent={PARENT}
          description={
            <>
              <span>{page.url}</span>
              <PageTags page={page} />
            </>
          }
          actions={
            <PageLink button page={page}>
              View page
            </PageLink>
          }
        >
          <LimitNotice
            reason={page.paused_reason && `This page is paused. ${page.paused_reason}`}
          />
          {configure && (
            <Segments
              label="Section"
              options={labelsOf(TABS)}
              value={tab}
              onChange={(next) => navigate(`/pages/${id}/${next}`, { replace: true })}
            />
          )}
          <Content page={page} />
        </Screen>
      )}
    </LoadedScreen>
  );
}
