-- Instants are UTC milliseconds. Every tenant's row carries organization_id.

CREATE TABLE users (
    id BLOB PRIMARY KEY NOT NULL,
    email TEXT NOT NULL UNIQUE,
    display_name TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    email_verified_at BIGINT,
    sealed_totp TEXT,
    totp_enabled BOOLEAN NOT NULL,
    totp_last_step BIGINT NOT NULL,
    is_operator BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL
);

-- Links in mail and recovery codes: each works once.
CREATE TABLE one_time_tokens (
    hash TEXT PRIMARY KEY NOT NULL,
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    purpose TEXT NOT NULL,
    expires_at BIGINT
);
CREATE INDEX one_time_tokens_user ON one_time_tokens (user_id, purpose);

-- Whom the single sign-on provider's name for a person stands for.
CREATE TABLE sso_identities (
    subject TEXT PRIMARY KEY NOT NULL,
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE
);
CREATE INDEX sso_identities_user ON sso_identities (user_id);

CREATE TABLE sign_ins (
    id BLOB PRIMARY KEY NOT NULL,
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    user_agent TEXT NOT NULL,
    generation BIGINT NOT NULL,
    last_token_hash TEXT,
    watching_until BIGINT,
    created_at BIGINT NOT NULL,
    refreshed_at BIGINT NOT NULL
);
CREATE INDEX sign_ins_user ON sign_ins (user_id);

CREATE TABLE refresh_tokens (
    hash TEXT PRIMARY KEY NOT NULL,
    sign_in_id BLOB NOT NULL REFERENCES sign_ins (id) ON DELETE CASCADE,
    generation BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX refresh_tokens_sign_in ON refresh_tokens (sign_in_id);
CREATE INDEX refresh_tokens_age ON refresh_tokens (created_at);

-- Rows that exist only to be locked, for rules that span tenants.
CREATE TABLE locks (name TEXT PRIMARY KEY NOT NULL);
INSERT INTO locks (name) VALUES ('directory'), ('leases');

CREATE TABLE organizations (
    id BLOB PRIMARY KEY NOT NULL,
    name TEXT NOT NULL,
    slug TEXT NOT NULL UNIQUE,
    time_zone TEXT NOT NULL,
    mail_members BOOLEAN NOT NULL,
    plan TEXT NOT NULL,
    limits_applied TEXT NOT NULL,
    last_event BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL
);

CREATE TABLE memberships (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    user_id BLOB NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    role TEXT NOT NULL,
    paused_reason TEXT,
    created_at BIGINT NOT NULL,
    UNIQUE (organization_id, user_id)
);
CREATE INDEX memberships_user ON memberships (user_id);

-- Invitations and API keys go with the member who made them.
CREATE TABLE invitations (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    member_id BLOB NOT NULL REFERENCES memberships (id) ON DELETE CASCADE,
    email TEXT NOT NULL,
    role TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    invited_by TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    UNIQUE (organization_id, email)
);
CREATE INDEX invitations_member ON invitations (member_id);

CREATE TABLE api_keys (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    member_id BLOB NOT NULL REFERENCES memberships (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    access TEXT NOT NULL,
    prefix TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    created_by TEXT NOT NULL,
    last_used_at BIGINT,
    created_at BIGINT NOT NULL
);
CREATE INDEX api_keys_list ON api_keys (organization_id, id);
CREATE INDEX api_keys_member ON api_keys (member_id);

-- What Stripe last said about an organization. id is the organization's.
CREATE TABLE billing_accounts (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    status TEXT NOT NULL,
    subscription_id TEXT,
    customer_id TEXT,
    plan_id TEXT,
    is_pending BOOLEAN NOT NULL,
    monthly_cents BIGINT NOT NULL,
    next_billing_date BIGINT,
    ends_at BIGINT,
    grace_ends_at BIGINT,
    cancel_reason TEXT,
    checkout_at BIGINT,
    busy_until BIGINT,
    syncs_begun BIGINT NOT NULL,
    sync_applied BIGINT NOT NULL,
    review_at BIGINT NOT NULL
);
CREATE INDEX billing_accounts_review ON billing_accounts (review_at);

CREATE TABLE billing_customers (
    id TEXT PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    is_own BOOLEAN NOT NULL
);
CREATE INDEX billing_customers_tenant ON billing_customers (organization_id);

-- Things that must happen only once: a mail that was sent, a set-up fee that was paid.
CREATE TABLE billing_marks (
    name TEXT NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    PRIMARY KEY (organization_id, name)
);

CREATE TABLE sms_credits (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    balance BIGINT NOT NULL
);

CREATE TABLE events (
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    number BIGINT NOT NULL,
    kind TEXT NOT NULL,
    data TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (organization_id, number)
);
CREATE INDEX events_age ON events (created_at);

CREATE TABLE audit_entries (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    actor_id BLOB NOT NULL,
    actor_name TEXT NOT NULL,
    action TEXT NOT NULL,
    subject_id BLOB NOT NULL,
    subject_name TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX audit_entries_list ON audit_entries (organization_id, id);

-- Layers and steps are JSON, and may name members, schedules and channels that are gone.
CREATE TABLE schedules (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    layers TEXT NOT NULL,
    note TEXT,
    holder_id BLOB,
    handed_off_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX schedules_list ON schedules (organization_id, id);

CREATE TABLE overrides (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL,
    schedule_id BLOB NOT NULL REFERENCES schedules (id) ON DELETE CASCADE,
    member_id BLOB NOT NULL REFERENCES memberships (id) ON DELETE CASCADE,
    starts_at BIGINT NOT NULL,
    ends_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX overrides_list ON overrides (organization_id, id);
CREATE INDEX overrides_schedule ON overrides (schedule_id, ends_at);
CREATE INDEX overrides_member ON overrides (member_id);

CREATE TABLE escalation_policies (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    steps TEXT NOT NULL,
    repeat_count BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX escalation_policies_list ON escalation_policies (organization_id, id);

-- How a member wants to be paged. One who has never said has no row.
CREATE TABLE contacts (
    member_id BLOB PRIMARY KEY NOT NULL REFERENCES memberships (id) ON DELETE CASCADE,
    organization_id BLOB NOT NULL,
    rules TEXT NOT NULL,
    phone TEXT,
    sealed_push TEXT,
    calendar_generation BIGINT NOT NULL
);

CREATE TABLE status_pages (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    title TEXT NOT NULL,
    slug TEXT NOT NULL,
    description TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    is_public BOOLEAN NOT NULL,
    is_default BOOLEAN NOT NULL,
    password_hash TEXT,
    members_only BOOLEAN NOT NULL,
    language TEXT NOT NULL,
    sla_target REAL,
    custom_domain TEXT,
    domain_set_at BIGINT,
    domain_verified_at BIGINT,
    paused_reason TEXT,
    created_at BIGINT NOT NULL,
    UNIQUE (organization_id, slug)
);
CREATE UNIQUE INDEX status_pages_one_default ON status_pages (organization_id) WHERE is_default;
CREATE UNIQUE INDEX status_pages_domain ON status_pages (custom_domain) WHERE domain_verified_at IS NOT NULL;

-- Apart from its page because of its size. Images are data URLs.
CREATE TABLE page_branding (
    status_page_id BLOB PRIMARY KEY NOT NULL REFERENCES status_pages (id) ON DELETE CASCADE,
    organization_id BLOB NOT NULL,
    logo TEXT,
    favicon TEXT,
    accent_color TEXT,
    header_color TEXT,
    custom_css TEXT NOT NULL
);

-- due_at is the next attempt to issue or renew it, or the end of the lease on one under way.
CREATE TABLE certificates (
    host TEXT PRIMARY KEY NOT NULL,
    chain TEXT,
    sealed_key TEXT,
    expires_at BIGINT,
    challenge_token TEXT,
    challenge_answer TEXT,
    failures BIGINT NOT NULL,
    last_error TEXT,
    due_at BIGINT NOT NULL
);

CREATE TABLE acme_accounts (directory TEXT PRIMARY KEY NOT NULL, sealed_credentials TEXT NOT NULL);

CREATE TABLE services (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    status_page_id BLOB NOT NULL REFERENCES status_pages (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    slug TEXT NOT NULL,
    description TEXT NOT NULL,
    group_name TEXT,
    position BIGINT NOT NULL,
    is_visible BOOLEAN NOT NULL,
    escalation_policy_id BLOB REFERENCES escalation_policies (id) ON DELETE SET NULL,
    depends_on_ids TEXT NOT NULL,
    show_response_time BOOLEAN NOT NULL,
    paused_reason TEXT,
    status TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    UNIQUE (status_page_id, slug)
);
CREATE INDEX services_order ON services (status_page_id, position);
CREATE INDEX services_list ON services (organization_id, id);
CREATE INDEX services_policy ON services (escalation_policy_id) WHERE escalation_policy_id IS NOT NULL;

CREATE TABLE integrations (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    service_id BLOB REFERENCES services (id) ON DELETE SET NULL,
    escalation_policy_id BLOB REFERENCES escalation_policies (id) ON DELETE SET NULL,
    key_hash TEXT NOT NULL UNIQUE,
    last_received_at BIGINT,
    last_error TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX integrations_list ON integrations (organization_id, id);
CREATE INDEX integrations_service ON integrations (service_id);

CREATE TABLE monitors (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    service_id BLOB NOT NULL REFERENCES services (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    sealed_check TEXT NOT NULL,
    interval_seconds BIGINT NOT NULL,
    timeout_seconds BIGINT NOT NULL,
    failure_threshold BIGINT NOT NULL,
    auto_publish BOOLEAN NOT NULL,
    is_active BOOLEAN NOT NULL,
    paused_reason TEXT,
    effective_interval_seconds BIGINT NOT NULL,
    shard BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    locations TEXT NOT NULL,
    is_remote BOOLEAN NOT NULL,
    quorum BIGINT,
    warn_before_expiry BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX monitors_remote ON monitors (is_remote);
CREATE INDEX monitors_list ON monitors (organization_id, id);
CREATE INDEX monitors_service ON monitors (service_id, organization_id);

-- Apart from monitors because every check rewrites it.
CREATE TABLE monitor_states (
    monitor_id BLOB PRIMARY KEY NOT NULL REFERENCES monitors (id) ON DELETE CASCADE,
    organization_id BLOB NOT NULL,
    revision BIGINT NOT NULL,
    status TEXT NOT NULL,
    status_since BIGINT NOT NULL,
    consecutive_failures BIGINT NOT NULL,
    failing_since BIGINT,
    passes BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    recent BIGINT NOT NULL,
    last_slot BIGINT,
    latency TEXT NOT NULL,
    votes TEXT NOT NULL,
    is_disputed BOOLEAN NOT NULL,
    waiting_since BIGINT,
    expiry TEXT,
    warned_days BIGINT,
    warned_at BIGINT,
    pulse TEXT,
    checked_at BIGINT
) WITHOUT ROWID;
CREATE INDEX monitor_states_tenant ON monitor_states (organization_id, monitor_id);

-- A fixed number of slots per monitor, overwritten in turn.
CREATE TABLE check_results (
    monitor_id BLOB NOT NULL REFERENCES monitor_states (monitor_id) ON DELETE CASCADE,
    slot BIGINT NOT NULL,
    organization_id BLOB NOT NULL,
    status TEXT NOT NULL,
    status_code BIGINT,
    response_time_ms BIGINT NOT NULL,
    error_message TEXT,
    checked_at BIGINT NOT NULL,
    probe_id BLOB,
    timings TEXT NOT NULL,
    PRIMARY KEY (monitor_id, slot)
) WITHOUT ROWID;

-- Response times by periods of several lengths, in slots that are overwritten in turn.
CREATE TABLE latency_rollups (
    monitor_id BLOB NOT NULL REFERENCES monitor_states (monitor_id) ON DELETE CASCADE,
    slot BIGINT NOT NULL,
    organization_id BLOB NOT NULL,
    started_at BIGINT NOT NULL,
    counts TEXT NOT NULL,
    PRIMARY KEY (monitor_id, slot)
) WITHOUT ROWID;

-- The nearest warning given so far, for each certificate or domain.
CREATE TABLE expiry_warnings (
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    subject TEXT NOT NULL,
    days BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (organization_id, subject)
);

-- One without an organization is a region.
CREATE TABLE probes (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    version TEXT,
    last_seen_at BIGINT,
    created_at BIGINT NOT NULL
);
CREATE INDEX probes_tenant ON probes (organization_id);

CREATE TABLE probe_trials (
    id BLOB PRIMARY KEY NOT NULL,
    probe_id BLOB NOT NULL REFERENCES probes (id) ON DELETE CASCADE,
    sealed_trial TEXT NOT NULL,
    finding TEXT,
    created_at BIGINT NOT NULL
);

CREATE TABLE incidents (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    title TEXT NOT NULL,
    status TEXT NOT NULL,
    severity TEXT NOT NULL,
    is_public BOOLEAN NOT NULL,
    source TEXT NOT NULL,
    monitor_id BLOB REFERENCES monitors (id) ON DELETE SET NULL,
    cause TEXT,
    evidence TEXT,
    integration_id BLOB REFERENCES integrations (id) ON DELETE SET NULL,
    dedup_key TEXT,
    is_flapping BOOLEAN NOT NULL,
    service_status TEXT,
    started_at BIGINT NOT NULL,
    resolved_at BIGINT,
    acknowledged_at BIGINT,
    acknowledged_by TEXT,
    first_acknowledged_at BIGINT,
    assignee_id BLOB,
    snoozed_until BIGINT,
    held_reason TEXT,
    paged_member_ids TEXT NOT NULL,
    paged_at BIGINT,
    escalates_at BIGINT,
    paging TEXT NOT NULL,
    postmortem TEXT,
    postmortem_published_at BIGINT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX incidents_list ON incidents (organization_id, id);
CREATE INDEX incidents_resolution ON incidents (organization_id, resolved_at);
CREATE INDEX incidents_start ON incidents (organization_id, started_at);
CREATE INDEX incidents_monitor ON incidents (monitor_id, organization_id);
CREATE INDEX incidents_integration ON incidents (integration_id) WHERE integration_id IS NOT NULL;
CREATE UNIQUE INDEX incidents_one_open_per_alert ON incidents (integration_id, dedup_key) WHERE resolved_at IS NULL;
CREATE UNIQUE INDEX incidents_one_open_per_monitor ON incidents (monitor_id) WHERE resolved_at IS NULL;

CREATE TABLE incident_services (
    incident_id BLOB NOT NULL REFERENCES incidents (id) ON DELETE CASCADE,
    service_id BLOB NOT NULL REFERENCES services (id) ON DELETE CASCADE,
    organization_id BLOB NOT NULL,
    PRIMARY KEY (incident_id, service_id)
);
CREATE INDEX incident_services_service ON incident_services (service_id);

CREATE TABLE incident_pages (
    incident_id BLOB NOT NULL REFERENCES incidents (id) ON DELETE CASCADE,
    status_page_id BLOB NOT NULL REFERENCES status_pages (id) ON DELETE CASCADE,
    organization_id BLOB NOT NULL,
    PRIMARY KEY (incident_id, status_page_id)
);
CREATE INDEX incident_pages_page ON incident_pages (status_page_id);

CREATE TABLE incident_updates (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL,
    incident_id BLOB NOT NULL REFERENCES incidents (id) ON DELETE CASCADE,
    status TEXT NOT NULL,
    body TEXT NOT NULL,
    service_statuses TEXT NOT NULL,
    author TEXT,
    request_key TEXT,
    edited_at BIGINT,
    created_at BIGINT NOT NULL
);
CREATE INDEX incident_updates_incident ON incident_updates (incident_id);

CREATE TABLE incident_templates (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    status TEXT NOT NULL,
    severity TEXT NOT NULL,
    service_ids TEXT NOT NULL,
    service_status TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX incident_templates_list ON incident_templates (organization_id, id);

CREATE TABLE maintenances (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    status_page_id BLOB REFERENCES status_pages (id) ON DELETE SET NULL,
    title TEXT NOT NULL,
    body TEXT NOT NULL,
    service_ids TEXT NOT NULL,
    timing TEXT NOT NULL,
    notify BOOLEAN NOT NULL,
    notice_minutes BIGINT NOT NULL,
    status TEXT NOT NULL,
    window_starts_at BIGINT NOT NULL,
    window_ends_at BIGINT NOT NULL,
    is_announced BOOLEAN NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX maintenances_list ON maintenances (organization_id, id);
CREATE INDEX maintenances_window ON maintenances (organization_id, window_ends_at);
CREATE INDEX maintenances_page ON maintenances (status_page_id);

-- What the engine must do for a tenant at a given time. A row is deleted by the change that does it.
CREATE TABLE timers (
    name TEXT NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    task TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    PRIMARY KEY (organization_id, name)
);
CREATE INDEX timers_due ON timers (due_at);

CREATE TABLE timeline_entries (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL,
    incident_id BLOB NOT NULL REFERENCES incidents (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    actor TEXT,
    delivery_id BLOB,
    times BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX timeline_entries_incident ON timeline_entries (incident_id);

-- A service's status over time: as measured, as declared by an incident, or under maintenance.
CREATE TABLE status_spans (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL,
    service_id BLOB NOT NULL REFERENCES services (id) ON DELETE CASCADE,
    incident_id BLOB REFERENCES incidents (id) ON DELETE CASCADE,
    maintenance_id BLOB REFERENCES maintenances (id) ON DELETE SET NULL,
    status TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    ended_at BIGINT,
    CHECK (ended_at >= started_at)
);
CREATE INDEX status_spans_service ON status_spans (service_id, ended_at);
CREATE INDEX status_spans_incident ON status_spans (incident_id) WHERE incident_id IS NOT NULL;
CREATE INDEX status_spans_maintenance ON status_spans (maintenance_id) WHERE maintenance_id IS NOT NULL;

-- Time in which no node ran a shard's checks.
CREATE TABLE watch_gaps (
    shard BIGINT NOT NULL,
    started_at BIGINT NOT NULL,
    ended_at BIGINT NOT NULL
);
CREATE INDEX watch_gaps_shard ON watch_gaps (shard, ended_at);

CREATE TABLE nodes (id BLOB PRIMARY KEY NOT NULL, seen_at BIGINT NOT NULL);

CREATE TABLE shard_leases (shard BIGINT PRIMARY KEY NOT NULL, node_id BLOB, renewed_at BIGINT NOT NULL);

CREATE TABLE subscribers (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    status_page_id BLOB NOT NULL REFERENCES status_pages (id) ON DELETE CASCADE,
    member_id BLOB REFERENCES memberships (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    address TEXT NOT NULL,
    url_host TEXT,
    sealed_target TEXT,
    service_ids TEXT NOT NULL,
    is_locked_out BOOLEAN NOT NULL,
    confirmed_at BIGINT,
    invited_at BIGINT NOT NULL,
    is_self_requested BOOLEAN NOT NULL,
    paused_reason TEXT,
    created_at BIGINT NOT NULL,
    UNIQUE (status_page_id, address)
);
CREATE INDEX subscribers_list ON subscribers (organization_id, id);
CREATE INDEX subscribers_page ON subscribers (status_page_id, id);
CREATE INDEX subscribers_member ON subscribers (member_id) WHERE member_id IS NOT NULL;

CREATE TABLE channels (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    sealed_target TEXT NOT NULL,
    is_active BOOLEAN NOT NULL,
    is_always_told BOOLEAN NOT NULL,
    last_delivery_at BIGINT,
    last_error TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX channels_list ON channels (organization_id, id);

-- A row is deleted once delivered. due_at is its next attempt, the end of its lease while it is
-- being sent, and null once it has been given up.
CREATE TABLE outbox (
    id BLOB PRIMARY KEY NOT NULL,
    organization_id BLOB REFERENCES organizations (id) ON DELETE CASCADE,
    incident_id BLOB REFERENCES incidents (id) ON DELETE CASCADE,
    also_about TEXT NOT NULL,
    lane TEXT NOT NULL,
    route TEXT NOT NULL,
    thread TEXT,
    position BIGINT NOT NULL,
    job TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    due_at BIGINT,
    last_error TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX outbox_due ON outbox (lane, due_at);
CREATE INDEX outbox_thread ON outbox (thread, position);
CREATE INDEX outbox_incident ON outbox (incident_id);
