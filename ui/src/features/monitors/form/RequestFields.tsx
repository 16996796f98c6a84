// What a monitor sends: the method, headers and body, and its credentials.
import { Checkbox, SelectField, TextField, verbatim } from "../../../components/form/fields";
import { Fold } from "./Fold";
import { HeadersField } from "./HeadersField";
import { SecretField } from "./SecretField";
import type { FieldsProps } from "./values";

const METHODS = Object.fromEntries(
  ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"].map((method) => [method, method]),
);

export function RequestFields({ form }: FieldsProps) {
  const headers = <HeadersField {...form.field("headers")} />;
  if (form.values.kind !== "http") {
    return (
      <Fold form={form} title="Request headers" holds={["headers"]}>
        {headers}
      </Fold>
    );
  }
  return (
    <Fold
      form={form}
      title="Method, headers and body"
      holds={["method", "headers", "body", "follow_redirects"]}
    >
      <SelectField label="Method" options={METHODS} {...form.field("method")} />
      {headers}
      <SecretField label="Body" shape="lines" optional {...form.field("body")} />
      <Checkbox label="Follow redirects" {...form.field("follow_redirects")} />
    </Fold>
  );
}

export function AuthenticationFields({ form }: FieldsProps) {
  const { authentication } = form.values;
  return (
    <Fold form={form} title="Authentication" holds={["authentication"]}>
      <SelectField
        label="Scheme"
        options={{ none: "None", basic: "Username and password", bearer: "Bearer token" }}
        {...form.field("authentication")}
      />
      {authentication === "basic" && (
        <div className="form-row">
          <TextField label="Username" {...verbatim} {...form.field("username")} />
          <SecretField label="Password" shape="password" {...form.field("password")} />
        </div>
      )}
      {authentication === "bearer" && (
        <SecretField label="Token" shape="password" {...form.field("bearer_token")} />
      )}
    </Fold>
  );
}
