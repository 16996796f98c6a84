"""Requests that the server accepts. `<name>` stands for what `World.name` gives."""

from peers import DNS_PORT, TARGET, TARGET_PORT

PASSWORD = "correct horse battery"
PIXEL = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"
EARLIER, LATER = "2020-03-01T09:00:00Z", "2020-03-01T10:00:00Z"

HOST = {"service_id": "<service>", "host": "127.0.0.1", "port": TARGET_PORT, "timeout_seconds": 1}
MONITORS = [
    {
        "service_id": "<service>", "name": "Web", "url": TARGET, "method": "POST", "headers": {"X-Test": "1"},
        "body": "{}", "accepted_statuses": ["2xx"], "keyword": "{", "bearer_token": "t", "interval_seconds": 600,
        "timeout_seconds": 1, "failure_threshold": 1, "degraded_after_ms": 900, "locations": ["server"], "quorum": 1,
        "assertions": [
            {"source": "json", "property": "$.a", "comparison": "not_exists"},
            {"source": "body", "comparison": "matches", "value": "."},
        ],
    },
    {"service_id": "<service>", "url": TARGET, "expected_status": 200, "username": "u", "password": "p"},
    {**HOST, "kind": "tcp", "send": "GET / HTTP/1.0\\r\\n\\r\\n", "expect": "200"},
    {**HOST, "kind": "tls", "min_validity_seconds": 3600},
    {**HOST, "kind": "grpc", "grpc_service": "a"},
    {"service_id": "<service>", "kind": "dns", "host": "a.test", "record_type": "A", "resolver": f"127.0.0.1:{DNS_PORT}"},
    {"service_id": "<service>", "kind": "ping", "host": "127.0.0.1", "timeout_seconds": 1},
    {"service_id": "<service>", "kind": "websocket", "url": TARGET.replace("http", "ws")},
    {"service_id": "<service>", "kind": "domain", "host": "example.com", "url": TARGET},
    {"service_id": "<service>", "kind": "statuspage", "url": TARGET, "component": "API"},
    {"service_id": "<service>", "kind": "heartbeat", "cron": "0 3 * * *", "time_zone": "UTC", "grace_seconds": 60},
]
LAYER = {
    "name": "Days", "member_ids": ["<me>"], "rotation": "custom", "shift_hours": 12, "starts_at": "2020-03-09T08:30",
    "limits": [{"weekdays": ["mon"], "from": "20:00", "until": "06:00"}],
}
STEP = {"member_ids": ["<me>"], "schedule_ids": ["<schedule>"], "channel_ids": ["<channel>"], "delay_minutes": 5}

# For each collection, the name of one of its objects and the bodies that create one. They also serve for PATCH.
COLLECTIONS = {
    "/admin/probes": ("region", [{"name": "<word>"}]),
    "/api-keys": ("api_key", [{"name": "Deploys", "access": "read_only"}]),
    "/channels": ("channel", [
        {"kind": "webhook", "name": "Hook", "url": TARGET},
        *({"kind": kind, "name": "Chat", "url": TARGET} for kind in ("slack", "discord", "teams")),
        {"kind": "email", "name": "Mail", "email": "<new_email>"},
        {"kind": "telegram", "name": "Bot", "token": "1:abc", "chat_id": "1", "url": TARGET},
        {"kind": "ntfy", "name": "Push", "url": TARGET, "topic": "alerts", "token": "tk_a"},
        {"kind": "pagerduty", "name": "Pager", "routing_key": "a" * 32, "url": TARGET},
        {"kind": "sms", "name": "Phone", "phone": "+15555550101"},
    ]),
    "/escalation-policies": ("escalation_policy", [{"name": "<word>", "repeat_count": 1, "steps": [STEP]}]),
    "/incident-templates": ("template", [{"name": "<word>", "title": "Down", "body": "Sorry", "service_ids": ["<service>"]}]),
    "/incidents": ("incident", [
        {"title": "Down", "body": "Looking", "service_ids": ["<service>"], "service_status": "major_outage"},
        {
            "title": "Was down", "service_ids": ["<service>"], "service_status": "major_outage",
            "started_at": EARLIER, "resolved_at": LATER,
        },
    ]),
    "/integrations": ("integration", [{"kind": "json", "name": "Alerts", "service_id": "<service>"}]),
    "/invitations": ("invitation", [{"email": "<new_email>", "role": "member"}]),
    "/maintenances": ("maintenance", [
        {
            "title": "Upgrade", "body": "Brief", "starts_at": "2020-03-02T03:00", "ends_at": "2020-03-02T04:00",
            "time_zone": "Europe/Rome", "repeat": "weekly", "weekdays": ["mon"], "repeat_until": "2099-01-01",
            "notice_minutes": 60, "service_ids": ["<service>"],
        },
        {"title": "Move", "starts_at": "2099-03-02T03:00", "ends_at": "2099-03-02T04:00"},
    ]),
    "/monitors": ("monitor", MONITORS),
    "/organizations": ("spare_organization", [{"name": "<word>", "time_zone": "UTC"}]),
    "/overrides": ("override", [
        {"schedule_id": "<schedule>", "member_id": "<me>", "starts_at": "<tomorrow>", "ends_at": "<next_week>"},
    ]),
    "/pages": ("status_page", [
        {
            "title": "Status", "slug": "<word>", "description": "All of it", "time_zone": "Asia/Tokyo",
            "sla_target": 99.9, "custom_domain": "<new_domain>",
        },
        {"title": "Locked", "password": PASSWORD},
    ]),
    "/probes": ("probe", [{"name": "<word>"}]),
    "/schedules": ("schedule", [{"name": "<word>", "time_zone": "Europe/London", "layers": [LAYER]}]),
    "/services": ("service", [{"name": "API", "slug": "<word>", "description": "Ours", "group_name": "Core", "position": 1}]),
    "/subscribers": ("subscriber", [
        {"email": "<new_email>", "service_ids": ["<service>"]},
        {"kind": "webhook", "url": "<new_url>"},
    ]),
}

MANIFEST = {
    "version": 1,
    "pages": [{"slug": "<word>", "title": "Status"}],
    "channels": [{"name": "<word>", "kind": "webhook", "url": TARGET}],
    "services": [{"slug": "<word>", "name": "API", "monitors": [{"name": "Web", "url": TARGET, "interval_seconds": 600}]}],
}
BRANDING = {"logo": PIXEL, "favicon": PIXEL, "accent_color": "#336699", "header_color": "#000", "custom_css": "a{}"}
SETTINGS = {"name": "Acme", "slug": "<word>", "time_zone": "Europe/Rome"}
CONFIRMED = {"password": PASSWORD}

BODIES = {
    **{f"POST {path}": bodies for path, (_, bodies) in COLLECTIONS.items()},
    **{f"PATCH {path}/{{id}}": bodies for path, (_, bodies) in COLLECTIONS.items()},
    "PATCH /account": [{"display_name": "Ana"}],
    "POST /account/delete": [CONFIRMED],
    "POST /account/password": [{"current_password": PASSWORD, "new_password": PASSWORD}],
    "POST /account/presence": [{"is_watching": True}],
    "POST /account/totp": [CONFIRMED],
    "POST /account/totp/disable": [CONFIRMED],
    "POST /account/totp/enable": [{"code": "<totp_code>"}],
    "POST /account/totp/recovery-codes": [CONFIRMED],
    "POST /auth/forgot-password": [{"email": "<email>"}],
    "POST /auth/invitation": [{"token": "<invitation_token>"}],
    "POST /auth/login": [{"email": "<email>", "password": PASSWORD, "code": "123456"}],
    "POST /auth/logout": [{"refresh_token": "<refresh_token>"}],
    "POST /auth/refresh": [{"refresh_token": "<refresh_token>"}],
    "POST /auth/register": [
        {"email": "<new_email>", "password": PASSWORD, "org_name": "<word>", "display_name": "Ana", "time_zone": "UTC"},
    ],
    "POST /auth/reset-password": [{"token": "<reset_token>", "password": PASSWORD}],
    "POST /auth/sso": [{"sso_code": "a", "code_verifier": "b"}],
    "POST /auth/verify-email": [{"token": "<verify_token>"}],
    "POST /billing/cancel": [{"reason": "Too quiet"}],
    "POST /billing/change-plan": [{"plan_id": "pro_yearly"}],
    "POST /billing/checkout": [{"plan_id": "pro_monthly"}],
    "POST /billing/webhook": [{"type": "invoice.paid", "data": {"object": {"id": "cs_a", "customer": "cus_a"}}}],
    "POST /config/apply": [{"text": "version: 1\nservices:\n  - name: ${NAME}\n", "variables": {"NAME": "API"}}],
    "PATCH /contact": [
        {
            "phone": "+15555550102", "push": {"url": TARGET, "topic": "me"},
            "rules": [{"way": "mail", "delay_minutes": 1, "min_severity": "minor"}],
        },
    ],
    "POST /imports": [
        {"source": "belfry", "document": MANIFEST},
        {"source": "gatus", "text": "endpoints:\n  - name: a\n    url: $URL\n", "variables": {"URL": TARGET}},
        {"source": "statuspage", "url": TARGET},
    ],
    "PATCH /incident-updates/{id}": [{"body": "Mended", "created_at": "<now>"}],
    "POST /incidents/preview": [{"body": "*Soon*", "service_ids": ["<service>"]}],
    "POST /incidents/{id}/notes": [{"body": "Seen"}],
    "PATCH /incidents/{id}/postmortem": [{"body": "Why"}],
    "POST /incidents/{id}/reassign": [{"member_id": "<me>"}],
    "POST /incidents/{id}/snooze": [{"minutes": 5}],
    "POST /incidents/{id}/updates": [{"body": "Found", "status": "identified", "request_key": "<word>"}],
    "POST /invitations/accept": [{"token": "<invitation_token>"}],
    "PATCH /invitations/{id}": [{"role": "admin"}],
    "PATCH /members/{id}": [{"role": "admin"}],
    "POST /monitors/bulk": [{"action": "pause", "monitor_ids": ["<monitor>"]}],
    "POST /monitors/try": MONITORS,
    "PATCH /organizations/{id}": [SETTINGS],
    "POST /organizations/{id}/transfer": [{"member_id": "<member>"}],
    "PATCH /pages/{id}/branding": [BRANDING],
    "POST /pages/{id}/preview": [BRANDING],
    "POST /schedules/{id}/note": [{"body": "Quiet"}],
    "POST /services/reorder": [{"service_ids": ["<service>"]}],
    "PATCH /settings": [SETTINGS],
    "POST /subscribers/import": ["email,services\nana@example.com,\n"],
}

# The objects of the paths that the first body of a collection does not make one for.
OTHER_IDS = {
    "/account/devices": "device",
    "/deliveries": "delivery",
    "/incident-updates": "update",
    "/members": "member",
    "/monitors/{id}/replace-ping-url": "heartbeat",
    "/organizations": "organization",
}

# What must have been done before an operation can succeed.
NEEDS = {
    "POST /account/totp/recovery-codes": "second_factor",
    "POST /billing/cancel": "subscription",
    "POST /billing/change-plan": "subscription",
    "POST /billing/portal": "subscription",
    "POST /billing/reactivate": "cancellation",
    "GET /admin/subscriptions": "subscription",
    "POST /pages/{id}/domain/verify": "domain_proof",
}

# Once one of these succeeds, the account or its organization is no longer fit for the next request.
SPOILERS = (
    "POST /account/delete", "POST /account/password", "POST /account/totp/enable", "POST /auth/logout",
    "POST /auth/refresh", "POST /auth/reset-password", "POST /billing/cancel", "POST /billing/change-plan",
    "POST /billing/portal", "POST /billing/reactivate", "POST /invitations/accept", "DELETE /organizations/{id}",
    "POST /organizations/{id}/transfer",
)
