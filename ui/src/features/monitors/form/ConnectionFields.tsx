// How a monitor connects: TLS, the IP version, how slow is too slow, and a domain's registry.
import {
  Checkbox,
  SelectField,
  TextArea,
  TextField,
  verbatim,
} from "../../../components/form/fields";
import { has, IP_VERSIONS } from "../kinds";
import { Fold } from "./Fold";
import { SecretField } from "./SecretField";
import type { FieldsProps } from "./values";

const pem = {
  className: "mono",
  placeholder: "-----BEGIN CERTIFICATE-----",
  optional: true,
  ...verbatim,
};

export function TlsFields({ form }: FieldsProps) {
  const { kind, use_tls } = form.values;
  return (
    <Fold
      form={form}
      title="TLS options"
      holds={[
        "warn_before_expiry",
        "min_validity_seconds",
        "ignore_tls_errors",
        "ca_certificate",
        "client_certificate",
        "client_key",
      ]}
    >
      {has(kind, "use_tls") && !use_tls && (
        <p className="hint">These apply once Connect with TLS is ticked.</p>
      )}
      <Checkbox label="Warn before the certificate expires" {...form.field("warn_before_expiry")} />
      <ValidityField form={form} subject="certificate" />
      <Checkbox
        label="Ignore certificate errors"
        hint="Accepts one that is self-signed, expired or for another name."
        {...form.field("ignore_tls_errors")}
      />
      <TextArea
        label="CA certificate"
        hint="An authority of your own to trust, or the server's self-signed certificate."
        {...pem}
        {...form.field("ca_certificate")}
      />
      <div className="form-row">
        <TextArea
          label="Client certificate"
          hint="For mutual TLS."
          {...pem}
          {...form.field("client_certificate")}
        />
        <SecretField
          label="Client key"
          hint="In PEM, without a passphrase."
          shape="lines"
          optional
          {...form.field("client_key")}
        />
      </div>
    </Fold>
  );
}

function ValidityField({ form, subject }: FieldsProps & { subject: string }) {
  return (
    <TextField
      label="Must stay valid for"
      hint={`Such as 7d or 48h. The monitor is down when the ${subject} ends sooner than that.`}
      optional
      {...verbatim}
      {...form.field("min_validity_seconds")}
    />
  );
}

export function NetworkFields({ form }: FieldsProps) {
  const choosesIp = has(form.values.kind, "ip_version");
  return (
    <Fold
      form={form}
      title={choosesIp ? "Slow replies and IP version" : "Slow replies"}
      holds={["degraded_after_ms", "ip_version"]}
    >
      <div className="form-row">
        <TextField
          label="Degraded after"
          placeholder="Never"
          hint="Such as 800ms or 2s."
          optional
          {...verbatim}
          {...form.field("degraded_after_ms")}
        />
        {choosesIp && (
          <SelectField label="IP version" options={IP_VERSIONS} {...form.field("ip_version")} />
        )}
      </div>
    </Fold>
  );
}

export function RegistryFields({ form }: FieldsProps) {
  return (
    <Fold
      form={form}
      title="Registry and warnings"
      holds={["url", "warn_before_expiry", "min_validity_seconds"]}
    >
      <TextField
        label="RDAP server"
        placeholder="Found automatically"
        inputMode="url"
        optional
        {...verbatim}
        {...form.field("url")}
      />
      <Checkbox label="Warn before the domain expires" {...form.field("warn_before_expiry")} />
      <ValidityField form={form} subject="domain" />
    </Fold>
  );
}
