//! A caller of the API and of the public pages.

use std::sync::{Arc, LazyLock, Mutex};

use reqwest::{Method, RequestBuilder, header::HeaderMap};
use serde_json::{Value, json};

use super::{Target, stream::Stream};

pub const PASSWORD: &str = "correct horse battery";

static HTTP: LazyLock<reqwest::Client> = LazyLock::new(|| {
    let builder = reqwest::Client::builder().no_proxy().tls_certs_only([]).pool_max_idle_per_host(0);
    builder
        .redirect(reqwest::redirect::Policy::none())
        .no_gzip()
        .no_brotli()
        .no_zstd()
        .no_deflate()
        .build()
        .unwrap()
});

#[derive(Clone)]
pub struct Client {
    pub base: String,
    headers: Vec<(String, String)>,
    /// The latest reply to register, log in or refresh.
    sign_in: Option<Arc<Mutex<Value>>>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    pub text: String,
}

pub trait Fields {
    fn text(&self, field: &str) -> &str;
    fn id(&self) -> &str {
        self.text("id")
    }
}

impl Fields for Value {
    #[track_caller]
    fn text(&self, field: &str) -> &str {
        self[field].as_str().unwrap_or_else(|| panic!("no text at {field} in {self}"))
    }
}

impl Reply {
    pub async fn of(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let bytes = response.bytes().await.unwrap().to_vec();
        Self { status, headers, text: String::from_utf8_lossy(&bytes).into_owned(), bytes }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_default()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// Asserts the status and returns the JSON body, if any.
    #[track_caller]
    pub fn is(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        self.json()
    }

    /// Asserts a problem with this status and code, and returns its detail.
    #[track_caller]
    pub fn fails(&self, status: u16, code: &str) -> String {
        assert_eq!(
            (self.is(status).text("code"), self.header("content-type")),
            (code, "application/problem+json"),
            "{}",
            self.text
        );
        self.json().text("detail").to_owned()
    }

    #[track_caller]
    pub fn exceeds(&self, limit: &str, lifted_by: &str) {
        self.fails(403, "plan_limit");
        assert_eq!(
            (self.json().text("limit"), self.json()["required_plan"].as_str().unwrap_or("none")),
            (limit, lifted_by)
        );
    }

    #[track_caller]
    pub fn blames(&self, field: &str) {
        self.fails(422, "validation_failed");
        assert_eq!(self.json()["errors"][0]["field"], field, "{}", self.text);
    }
}

impl Client {
    pub fn new(base: String) -> Self {
        Self { base, headers: Vec::new(), sign_in: None }
    }

    pub fn with_header(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name.into(), value.into()));
        client
    }

    pub fn signed_in(&self, reply: Value) -> Self {
        Self { sign_in: Some(Arc::new(Mutex::new(reply))), ..self.clone() }
    }

    pub async fn register(&self, name: &str) -> Self {
        let form = json!({ "email": format!("{name}@example.com"), "password": PASSWORD, "org_name": name });
        self.signed_in(self.create("/auth/register", form).await)
    }

    pub async fn log_in(&self, name: &str, password: &str) -> Reply {
        self.post("/auth/login", json!({ "email": format!("{name}@example.com"), "password": password }))
            .await
    }

    pub fn organization_id(&self) -> String {
        self.sign_in()["organization"].id().to_owned()
    }

    /// The path of this person's membership in the organization that they signed in to.
    pub fn member_path(&self) -> String {
        format!("/members/{}", self.sign_in()["organization"].text("member_id"))
    }

    /// A caller with a new API key of this one's organization.
    pub async fn api_key(&self, access: &str) -> Self {
        let key = self.create("/api-keys", json!({ "name": "Deploys", "access": access })).await;
        Self::new(self.base.clone()).with_header("authorization", &format!("Bearer {}", key.text("key")))
    }

    pub fn sign_in(&self) -> Value {
        self.sign_in.as_ref().unwrap().lock().unwrap().clone()
    }

    /// A request to a path of the server, or to a whole URL that the server gave us.
    pub fn request(&self, method: Method, address: &str) -> RequestBuilder {
        let url =
            if address.starts_with('/') { format!("{}{address}", self.base) } else { address.to_owned() };
        assert!(url.starts_with("http://127.0.0.1:"), "{url} is not on loopback");
        let request = self
            .headers
            .iter()
            .fold(HTTP.request(method, url), |request, (name, value)| request.header(name, value));
        if self.sign_in.is_some() {
            request.bearer_auth(self.sign_in().text("access_token"))
        } else {
            request
        }
    }

    /// Calls the API, renewing the access token if the test's clock has outrun it.
    pub async fn call(&self, method: Method, path: &str, body: Option<&Value>) -> Reply {
        let send = |method, path: &str, body: Option<&Value>| {
            let request = self.request(method, &format!("/api/v1{path}"));
            Reply::of(body.into_iter().fold(request, RequestBuilder::json))
        };
        let reply = send(method.clone(), path, body).await;
        let Some(sign_in) = self.sign_in.as_ref().filter(|_| reply.json()["code"] == "unauthorized") else {
            return reply;
        };
        let renewed = send(
            Method::POST,
            "/auth/refresh",
            Some(&json!({ "refresh_token": self.sign_in()["refresh_token"] })),
        )
        .await;
        if renewed.status != 200 {
            return reply;
        }
        *sign_in.lock().unwrap() = renewed.json();
        send(method, path, body).await
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.call(Method::GET, path, None).await
    }

    pub async fn post(&self, path: &str, body: Value) -> Reply {
        self.call(Method::POST, path, Some(&body)).await
    }

    pub async fn patch(&self, path: &str, body: Value) -> Reply {
        self.call(Method::PATCH, path, Some(&body)).await
    }

    pub async fn delete(&self, path: &str) -> Reply {
        self.call(Method::DELETE, path, None).await
    }

    pub async fn read(&self, path: &str) -> Value {
        self.get(path).await.is(200)
    }

    pub async fn list(&self, path: &str) -> Vec<Value> {
        self.read(path).await["items"].as_array().unwrap().clone()
    }

    /// One field of each item of a list.
    pub async fn column(&self, path: &str, field: &str) -> Value {
        self.list(path).await.iter().map(|item| item[field].clone()).collect()
    }

    pub async fn create(&self, path: &str, body: Value) -> Value {
        self.post(path, body).await.is(201)
    }

    /// Reads an object of `collection` again.
    pub async fn reload(&self, collection: &str, object: &Value) -> Value {
        self.read(&format!("{collection}/{}", object.id())).await
    }

    pub async fn edit(&self, collection: &str, object: &Value, patch: Value) -> Value {
        self.patch(&format!("{collection}/{}", object.id()), patch).await.is(200)
    }

    pub async fn remove(&self, collection: &str, object: &Value) {
        self.delete(&format!("{collection}/{}", object.id())).await.is(204);
    }

    /// Posts to `<collection>/<id>/<action>`.
    pub async fn act(&self, collection: &str, object: &Value, action: &str, body: Value) -> Reply {
        self.post(&format!("{collection}/{}/{action}", object.id()), body).await
    }

    pub async fn service(&self, name: &str) -> Value {
        self.create("/services", json!({ "name": name })).await
    }

    /// A monitor of `target` every 30 seconds, with `fields` laid over that.
    pub async fn monitor(&self, service: &Value, target: &Target, fields: Value) -> Value {
        let mut body = json!({ "service_id": service.id(), "url": target.url, "interval_seconds": 30 });
        body.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        self.create("/monitors", body).await
    }

    /// A service named Shop, its monitor, and the target that it watches.
    pub async fn watched_shop(&self) -> (Value, Value, Target) {
        let (service, target) = (self.service("Shop").await, Target::start().await);
        let monitor = self.monitor(&service, &target, json!({})).await;
        (service, monitor, target)
    }

    pub async fn confirmed_subscriber(&self, email: &str) -> Value {
        let subscriber = self.create("/subscribers", json!({ "email": email })).await;
        self.act("/subscribers", &subscriber, "confirm", json!({})).await.is(200)
    }

    pub async fn events(&self, after: Option<&str>) -> Stream {
        self.read("/settings").await;
        let request = self.request(Method::GET, "/api/v1/events");
        Stream::open(after.into_iter().fold(request, |request, id| request.header("last-event-id", id))).await
    }

    /// Opens a page as a browser would.
    pub async fn open(&self, address: &str) -> Reply {
        Reply::of(self.request(Method::GET, address)).await
    }

    pub async fn html(&self, address: &str) -> String {
        let reply = self.open(address).await;
        reply.is(200);
        reply.text
    }

    pub async fn submit(&self, address: &str, form: &[(&str, &str)]) -> Reply {
        let body = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(form).finish();
        Reply::of(
            self.request(Method::POST, address)
                .header("content-type", "application/x-www-form-urlencoded")
                .body(body),
        )
        .await
    }
}
