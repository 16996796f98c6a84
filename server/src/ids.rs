//! One id type per kind of object. Ids are version 7 UUIDs, so they sort by creation.

use uuid::Uuid;

macro_rules! ids {
    ($($name:ident),+ $(,)?) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, sqlx::Type, utoipa::ToSchema)]
        #[sqlx(transparent)]
        pub struct $name(pub Uuid);

        impl $name {
            pub fn generate() -> Self {
                Self(Uuid::now_v7())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        bind_as!($name, Uuid, |id| id.0);
    )+};
}

ids!(
    ApiKeyId,
    ChannelId,
    DeliveryId,
    IncidentId,
    IntegrationId,
    InvitationId,
    MaintenanceId,
    MemberId,
    MonitorId,
    OrganizationId,
    OverrideId,
    PageId,
    PolicyId,
    ProbeId,
    ScheduleId,
    ServiceId,
    SignInId,
    SubscriberId,
    TemplateId,
    UpdateId,
    UserId,
);
