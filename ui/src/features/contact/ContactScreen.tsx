// How the signed-in person is paged in this organization.
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useOrganization } from "../organizations/context";
import { useContact } from "./api";
import { CalendarFeed } from "./CalendarFeed";
import { Drill } from "./Drill";
import { Rules } from "./Rules";
import { Ways } from "./Ways";

export function ContactScreen() {
  const { name } = useOrganization();
  return (
    <Screen narrow title="My alerts" description={`How ${name} reaches you when you are paged.`}>
      <Loaded query={useContact()}>
        {(contact) => (
          <>
            <Ways contact={contact} />
            <Rules contact={contact} />
            <Drill />
            <CalendarFeed url={contact.calendar_url} />
          </>
        )}
      </Loaded>
    </Screen>
  );
}
