//! Columns that hold JSON, for small values that are only ever read whole.

use std::ops::{Deref, DerefMut};

use serde::{Serialize, de::DeserializeOwned};
use sqlx::{Database, Decode, Type, error::BoxDynError};

/// Later releases must still read whatever shape `T` has been stored in.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Stored<T>(pub T);

impl<T> Deref for Stored<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Stored<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T, DB: Database> Type<DB> for Stored<T>
where
    str: Type<DB>,
{
    fn type_info() -> DB::TypeInfo {
        <str as Type<DB>>::type_info()
    }
}

impl<'r, T: DeserializeOwned, DB: Database> Decode<'r, DB> for Stored<T>
where
    &'r str: Decode<'r, DB>,
{
    fn decode(value: DB::ValueRef<'r>) -> Result<Self, BoxDynError> {
        Ok(Self(serde_json::from_str(<&str as Decode<DB>>::decode(value)?)?))
    }
}

impl<T: Serialize> From<Stored<T>> for sea_query::Value {
    fn from(stored: Stored<T>) -> Self {
        serde_json::to_string(&stored.0).expect("stored types are plain data").into()
    }
}

impl<T> sea_query::Nullable for Stored<T> {
    fn null() -> sea_query::Value {
        None::<String>.into()
    }
}
