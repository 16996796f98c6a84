//! A JSON webhook, signed as the Standard Webhooks specification says.

use aws_lc_rs::hmac;
use base64::{Engine, engine::general_purpose::STANDARD};
use reqwest::header::CONTENT_TYPE;

use super::post::{self, Verdicts};
use crate::{egress::Egress, outbox::SendError, prelude::*, secrets};

const SECRET_PREFIX: &str = "whsec_";
const VERDICTS: Verdicts = Verdicts { gone: &[410], refused: &[] };

pub fn new_secret() -> String {
    format!("{SECRET_PREFIX}{}", STANDARD.encode(secrets::random::<32>()))
}

pub async fn send(
    egress: &Egress,
    url: &str,
    secret: &str,
    id: DeliveryId,
    body: String,
    now: Time,
) -> Result<(), SendError> {
    let (id, timestamp) = (format!("msg_{}", id.0.simple()), now.seconds());
    let key = STANDARD.decode(secret.trim_start_matches(SECRET_PREFIX)).map_err(SendError::permanent)?;
    let tag =
        hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &key), format!("{id}.{timestamp}.{body}").as_bytes());
    let request = egress
        .post(url)
        .header(CONTENT_TYPE, "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", timestamp)
        .header("webhook-signature", format!("v1,{}", STANDARD.encode(tag)));
    post::send(egress, request.body(body), &VERDICTS, now).await
}
