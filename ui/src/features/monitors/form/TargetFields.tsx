// What to check: the address, and the few settings that belong right beside it.
import type { MonitorKind, RecordKind } from "../../../api/types";
import { Checkbox, SelectField, TextField, verbatim } from "../../../components/form/fields";
import { has, KINDS, STARTTLS } from "../kinds";
import { SecretField } from "./SecretField";
import type { FieldsProps } from "./values";

const RECORDS = Object.fromEntries(
  ["A", "AAAA", "CAA", "CNAME", "MX", "NS", "PTR", "SOA", "SRV", "TXT"].map((type) => [type, type]),
) as Record<RecordKind, string>;

export function TargetFields({ form, autoFocus }: FieldsProps & { autoFocus: boolean }) {
  const { kind, starttls } = form.values;
  const { address } = KINDS[kind];
  if (!address) return null;
  const Details = DETAILS[kind];
  return (
    <>
      <div className="address-row">
        <TextField
          label={address.label}
          placeholder={address.example}
          inputMode="url"
          autoFocus={autoFocus}
          {...verbatim}
          {...form.field(address.name)}
        />
        {has(kind, "port") && (
          <TextField
            label="Port"
            placeholder={kind === "tls" ? (starttls ? "The usual" : "443") : undefined}
            inputMode="numeric"
            {...form.field("port")}
          />
        )}
        {kind === "dns" && (
          <SelectField label="Record type" options={RECORDS} {...form.field("record_type")} />
        )}
      </div>
      {has(kind, "use_tls") && <Checkbox label="Connect with TLS" {...form.field("use_tls")} />}
      {Details && <Details form={form} />}
    </>
  );
}

const optionalText = { optional: true, ...verbatim };

function Reply({ form }: FieldsProps) {
  return (
    <div className="form-row">
      <TextField
        label="Expected status"
        placeholder="Any 2xx"
        hint="Such as 200, or 200-299, 3xx, 404."
        {...optionalText}
        {...form.field("expected_status")}
      />
      <TextField
        label="Keyword"
        hint="Text that the reply must contain."
        {...optionalText}
        {...form.field("keyword")}
      />
    </div>
  );
}

function Exchange({ form }: FieldsProps) {
  return (
    <div className="form-row">
      <SecretField
        label="Text to send"
        hint={form.values.kind === "tcp" ? "It can hold \\r, \\n, \\t and \\xNN." : "One message."}
        shape="line"
        optional
        {...form.field("send")}
      />
      <TextField
        label="Expected reply"
        hint="Text that the reply must contain."
        {...optionalText}
        {...form.field("expect")}
      />
    </div>
  );
}

function Lookup({ form }: FieldsProps) {
  return (
    <div className="form-row">
      <TextField
        label="Expected answer"
        placeholder="Any"
        hint="One of the answers must be this."
        {...optionalText}
        {...form.field("expect")}
      />
      <TextField
        label="Resolver"
        placeholder="The system's"
        hint="An address or a name, with :port if not 53."
        {...optionalText}
        {...form.field("resolver")}
      />
    </div>
  );
}

const Upgrade = ({ form }: FieldsProps) => (
  <SelectField
    label="STARTTLS"
    hint="For a protocol that starts in plain text and then switches to TLS."
    options={{ "": "No, TLS from the start", ...STARTTLS }}
    {...form.field("starttls")}
  />
);

const GrpcService = ({ form }: FieldsProps) => (
  <TextField
    label="gRPC service"
    placeholder="The whole server"
    {...optionalText}
    {...form.field("grpc_service")}
  />
);

const Component = ({ form }: FieldsProps) => (
  <TextField
    label="Component"
    placeholder="The whole page"
    hint="Its name on the vendor's page."
    optional
    {...form.field("component")}
  />
);

const DETAILS: Partial<Record<MonitorKind, typeof Reply>> = {
  http: Reply,
  tcp: Exchange,
  websocket: Exchange,
  dns: Lookup,
  tls: Upgrade,
  grpc: GrpcService,
  statuspage: Component,
};
