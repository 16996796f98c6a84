//! A name server and an ACME authority on loopback: pebble-challtestsrv and Pebble.

use std::{path::Path, process::Command};

use tempfile::TempDir;

use crate::harness::*;

/// Every name leads to 127.0.0.1.
pub struct Dns {
    pub address: String,
    management: Client,
    _peer: Peer,
}

impl Dns {
    pub async fn start() -> Self {
        let (address, management) = (spare_address(), spare_address());
        let mut command = Command::new("pebble-challtestsrv");
        command.args(["-http01=", "-https01=", "-tlsalpn01=", "-defaultIPv4=127.0.0.1", "-defaultIPv6="]);
        command.args([format!("-dns01={address}"), format!("-management={management}")]);
        let _peer = Peer::start(&mut command, &[address, management]).await;
        Self { address: address.to_string(), management: Client::new(format!("http://{management}")), _peer }
    }

    async fn tell(&self, action: &str, record: &Value) {
        let body = json!({ "host": format!("{}.", record.text("name")), "value": record["value"] });
        Reply::of(self.management.request(reqwest::Method::POST, action).json(&body)).await.is(200);
    }

    pub async fn publish(&self, record: &Value) {
        self.tell("/set-txt", record).await;
    }

    /// Removes all the TXT records of its name.
    pub async fn clear(&self, record: &Value) {
        self.tell("/clear-txt", record).await;
    }
}

pub struct Authority {
    pub directory: String,
    /// The file of the root that its own API is served under.
    pub api_root: String,
    /// The root of the certificates that it issues.
    pub root: reqwest::Certificate,
    _peer: Peer,
    _folder: TempDir,
}

fn make_certificates(folder: &Path) {
    for rest in [
        "-subj /CN=root -keyout root.key -out root.pem",
        "-subj /CN=api -keyout api.key -out api.pem -CA root.pem -CAkey root.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        let arguments =
            format!("req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 {rest}");
        let output = Command::new("openssl").args(arguments.split(' ')).current_dir(folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

impl Authority {
    /// It looks names up in `dns`, and asks for the answers to its challenges on `http_port`.
    pub async fn start(dns: &Dns, http_port: u16) -> Self {
        let (folder, api, management) = (TempDir::new().unwrap(), spare_address(), spare_address());
        make_certificates(folder.path());
        let config = json!({ "pebble": {
            "listenAddress": api, "managementListenAddress": management, "certificate": "api.pem",
            "privateKey": "api.key", "httpPort": http_port, "tlsPort": http_port,
            "certificateValidityPeriod": 90 * DAY,
        } });
        std::fs::write(folder.path().join("pebble.json"), config.to_string()).unwrap();
        let mut command = Command::new("pebble");
        command.args(["-config", "pebble.json", "-dnsserver", &dns.address]).current_dir(&folder);
        command.envs([
            ("PEBBLE_VA_NOSLEEP", "1"),
            ("PEBBLE_WFE_NONCEREJECT", "0"),
            ("PEBBLE_AUTHZREUSE", "0"),
        ]);
        let _peer = Peer::start(&mut command, &[api, management]).await;

        let api_root = folder.path().join("root.pem");
        let trusted = reqwest::Certificate::from_pem(&std::fs::read(&api_root).unwrap()).unwrap();
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([trusted]).build().unwrap();
        let root = Reply::of(client.get(format!("https://{management}/roots/0"))).await;
        Self {
            directory: format!("https://{api}/dir"),
            api_root: api_root.display().to_string(),
            root: reqwest::Certificate::from_pem(&root.bytes).unwrap(),
            _peer,
            _folder: folder,
        }
    }
}
