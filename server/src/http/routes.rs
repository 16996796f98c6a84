//! API routes together with their OpenAPI entries. The entries take megabytes, so they are made only when asked for.

use axum::{Router, routing::MethodRouter};
use utoipa::openapi::OpenApi;
use utoipa_axum::{
    PathItemExt,
    router::{OpenApiRouter, UtoipaMethodRouter},
};

use crate::prelude::*;

pub const API_ROOT: &str = "/api/v1";

/// The handlers of one path, each of which has `#[utoipa::path]`.
macro_rules! routes {
    ($($handler:ident),+ $(,)?) => {
        pastey::paste! {
            $crate::http::Route::described_by(|| utoipa_axum::routes!($($handler),+))
                $(.with::<[<__path_ $handler>], _, _>($handler))+
        }
    };
}

pub(crate) use routes;

pub struct Route {
    path: String,
    methods: MethodRouter<App>,
    describe: fn() -> UtoipaMethodRouter<App>,
}

impl Route {
    pub fn described_by(describe: fn() -> UtoipaMethodRouter<App>) -> Self {
        Self { path: String::new(), methods: MethodRouter::new(), describe }
    }

    pub fn with<P: utoipa::Path, H: axum::handler::Handler<T, App>, T: 'static>(self, handler: H) -> Self {
        assert!(
            self.path.is_empty() || self.path == P::path(),
            "{} is in the route of {}",
            P::path(),
            self.path
        );
        let add = |methods: MethodRouter<App>, method: utoipa::openapi::HttpMethod| {
            methods.on(method.to_method_filter(), handler.clone())
        };
        Self { path: P::path(), methods: P::methods().into_iter().fold(self.methods, add), ..self }
    }
}

#[derive(Default)]
pub struct Routes(Vec<Route>);

impl Routes {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn routes(mut self, route: Route) -> Self {
        self.0.push(route);
        self
    }

    pub fn merge(self, other: Self) -> Self {
        other.0.into_iter().fold(self, Self::routes)
    }

    pub fn into_router(self) -> Router<App> {
        self.0.into_iter().fold(Router::new(), |router, route| {
            router.route(&format!("{API_ROOT}{}", route.path), route.methods)
        })
    }

    pub fn into_openapi(self) -> OpenApi {
        let all = self.0.iter().fold(OpenApiRouter::new(), |all, route| all.routes((route.describe)()));
        OpenApiRouter::new().nest(API_ROOT, all).into_openapi()
    }
}
