// A schedule's layers, for reading.
import type { Schedule } from "../../api/types";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { useMembers } from "../team/api";
import { personOf } from "./people";
import { layerName, spellHours, spellRotation } from "./wording";

export function Layers({ schedule: { layers, time_zone } }: { schedule: Schedule }) {
  const query = useMembers();
  return (
    <Section title="Layers" aside={`On the clocks of ${time_zone.replaceAll("_", " ")}`}>
      {layers.length === 0 ? (
        <p className="card padded muted">There are none, so only overrides put someone on call.</p>
      ) : (
        <Loaded query={query}>
          {(members) => (
            <Rows label="Layers">
              {[...layers.entries()].map(([place, layer]) => {
                const people = layer.member_ids.map((id) => personOf(members, id));
                return (
                  <Row
                    key={place}
                    title={layerName(layer, place)}
                    tags={
                      people.some(({ gone }) => gone) && (
                        <Tag tone="major">Has turns that nobody takes</Tag>
                      )
                    }
                    detail={
                      <>
                        <div>{people.map(({ name }) => name).join(", then ")}</div>
                        {spellRotation(layer)} · {spellHours(layer)}
                      </>
                    }
                  />
                );
              })}
            </Rows>
          )}
        </Loaded>
      )}
    </Section>
  );
}
