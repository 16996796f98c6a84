//! Declarations that the domains share: stored records, text enums and request bodies.

/// Declares a struct that is one row of a table; its fields are the columns, the key first.
///
/// The owner is `Tenant` for a table with an `organization_id`, which the store then adds to
/// every statement, or `Conn` for a table that all tenants share.
macro_rules! record {
    (
        $(#[$meta:meta])*
        $vis:vis struct $name:ident in $table:literal of $owner:ident {
            $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $type:ty,)+
        }
    ) => {
        #[derive(Clone, sqlx::FromRow)]
        $(#[$meta])*
        $vis struct $name {
            $($(#[$field_meta])* $field_vis $field: $type,)+
        }

        impl $crate::db::Record for $name {
            type Owner = $crate::db::$owner;
            const TABLE: &'static str = $table;

            fn columns() -> Vec<&'static str> {
                vec![$(stringify!($field)),+]
            }

            fn values(&self) -> Vec<sea_query::Value> {
                vec![$(self.$field.clone().into()),+]
            }
        }
    };
}

/// Declares an enum with one spelling for JSON and the database. Variants order as listed.
macro_rules! text_enum {
    (
        $(#[$meta:meta])*
        $vis:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:tt,)+ }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        $(#[$meta])*
        $vis enum $name {
            $($(#[$variant_meta])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)+ }
            }
        }

        impl<DB: sqlx::Database> sqlx::Type<DB> for $name where str: sqlx::Type<DB> {
            fn type_info() -> DB::TypeInfo {
                <str as sqlx::Type<DB>>::type_info()
            }
        }

        impl<'r, DB: sqlx::Database> sqlx::Decode<'r, DB> for $name where &'r str: sqlx::Decode<'r, DB> {
            fn decode(value: DB::ValueRef<'r>) -> std::result::Result<Self, sqlx::error::BoxDynError> {
                match <&str as sqlx::Decode<DB>>::decode(value)? {
                    $($text => Ok(Self::$variant),)+
                    other => Err(format!("unknown {}: {other}", stringify!($name)).into()),
                }
            }
        }

        bind_as!($name, String, |value| value.as_str().to_owned());
    };
}

/// Lets a type, and an `Option` of it, be bound in a statement as a simpler type.
macro_rules! bind_as {
    ($name:ty, $simple:ty, |$value:ident| $convert:expr) => {
        impl From<$name> for sea_query::Value {
            fn from($value: $name) -> Self {
                $convert.into()
            }
        }

        impl sea_query::Nullable for $name {
            fn null() -> sea_query::Value {
                None::<$simple>.into()
            }
        }
    };
}

/// Declares the bodies that create and change one kind of object. Creating is applying the
/// first, as the second, to the defaults, so both pass the same rules.
///
/// A `nullable` field is `Some(None)` when the request clears it.
macro_rules! inputs {
    (
        $new:ident, $patch:ident;
        required { $($(#[$r_meta:meta])* $required:ident: $r_type:ty,)* }
        optional { $($(#[$o_meta:meta])* $optional:ident: $o_type:ty,)* }
        $(nullable { $($(#[$n_meta:meta])* $nullable:ident: $n_type:ty,)* })?
    ) => {
        #[derive(serde::Deserialize, utoipa::ToSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $new {
            $($(#[$r_meta])* pub $required: $r_type,)*
            $($(#[$o_meta])* pub $optional: Option<$o_type>,)*
            $($($(#[$n_meta])* pub $nullable: Option<$n_type>,)*)?
        }

        #[derive(Default, serde::Deserialize, utoipa::ToSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $patch {
            $($(#[$r_meta])* pub $required: Option<$r_type>,)*
            $($(#[$o_meta])* pub $optional: Option<$o_type>,)*
            $($(
                $(#[$n_meta])*
                #[serde(default, deserialize_with = "crate::http::present")]
                #[schema(value_type = Option<$n_type>)]
                pub $nullable: Option<Option<$n_type>>,
            )*)?
        }

        impl From<$new> for $patch {
            fn from(new: $new) -> Self {
                Self {
                    $($required: Some(new.$required),)*
                    $($optional: new.$optional,)*
                    $($($nullable: new.$nullable.map(Some),)*)?
                }
            }
        }
    };
}
