// Where the person is signed in.
import { useState } from "react";
import type { Device } from "../../api/types";
import { Button } from "../../components/Button";
import { ConfirmDialog } from "../../components/Dialog";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { revokeDevice, useDevices } from "./api";
import { deviceName } from "./deviceName";

export function Devices() {
  return (
    <Section title="Signed-in devices">
      <Loaded query={useDevices()}>
        {(devices) => (
          <Rows label="Signed-in devices">
            {devices
              .toSorted((a, b) => Number(b.is_current) - Number(a.is_current))
              .map((device) => (
                <DeviceRow key={device.id} device={device} />
              ))}
          </Rows>
        )}
      </Loaded>
    </Section>
  );
}

function DeviceRow({ device }: { device: Device }) {
  const [revoking, setRevoking] = useState(false);
  const name = deviceName(device.user_agent);
  return (
    <>
      <Row
        title={name}
        tags={device.is_current && <Tag>This device</Tag>}
        detail={
          <>
            Signed in <Time at={device.created_at} /> · last active{" "}
            <Time at={device.last_active_at} />
          </>
        }
        actions={
          !device.is_current && (
            <Button aria-label={`Revoke ${name}`} onClick={() => setRevoking(true)}>
              Revoke
            </Button>
          )
        }
      />
      {revoking && (
        <ConfirmDialog
          title={`Sign ${name} out?`}
          description="It loses access at once, and gets no more alerts."
          submitLabel="Sign it out"
          onConfirm={() => revokeDevice(device.id)}
          onClose={() => setRevoking(false)}
        />
      )}
    </>
  );
}
