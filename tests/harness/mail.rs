//! A real SMTP server, aiosmtpd, and the mail that it has received.

use std::{
    path::Path,
    process::{Child, Command, Stdio},
};

use mail_parser::MessageParser;
use tempfile::TempDir;

use super::{eventually, spare_address};

pub struct Smtp {
    url: String,
    folder: TempDir,
    child: Option<Child>,
}

#[derive(Debug)]
pub struct Letter {
    pub to: String,
    pub subject: String,
    pub text: String,
    pub html: String,
    raw: Vec<u8>,
}

impl Smtp {
    pub async fn start() -> Self {
        let mut smtp =
            Self { url: format!("smtp://{}", spare_address()), folder: TempDir::new().unwrap(), child: None };
        smtp.resume().await;
        smtp
    }

    pub fn settings(&self) -> [(&str, &str); 2] {
        [("BELFRY_SMTP_URL", &self.url), ("BELFRY_MAIL_FROM", "Belfry <belfry@example.com>")]
    }

    pub async fn resume(&mut self) {
        let address = &self.url["smtp://".len()..];
        let mut command = Command::new("/usr/bin/python3");
        command
            .args(["-m", "aiosmtpd", "-n", "-l", address, "-c", "aiosmtpd.handlers.Mailbox"])
            .arg(self.folder.path().join("box"));
        let child = self.child.insert(command.stdin(Stdio::null()).spawn().unwrap());
        eventually("aiosmtpd", async || {
            assert!(child.try_wait().unwrap().is_none(), "aiosmtpd did not start; scripts/test installs it");
            tokio::net::TcpStream::connect(address).await.ok()
        })
        .await;
    }

    pub fn halt(&mut self) {
        if let Some(mut child) = self.child.take() {
            child.kill().unwrap();
            child.wait().unwrap();
        }
    }

    /// The mail that has arrived since the last call, by recipient and then in the order of its making.
    pub fn take(&self) -> Vec<Letter> {
        Letter::take_from(&self.folder.path().join("box/new"))
    }

    #[track_caller]
    pub fn take_one(&self) -> Letter {
        let mut letters = self.take();
        assert_eq!(letters.len(), 1, "{:?}", letters.iter().map(Letter::envelope).collect::<Vec<_>>());
        letters.remove(0)
    }

    /// Like `take`, as `recipient: subject`.
    pub fn envelopes(&self) -> Vec<String> {
        self.take().iter().map(Letter::envelope).collect()
    }
}

impl Drop for Smtp {
    fn drop(&mut self) {
        self.halt();
    }
}

impl Letter {
    pub fn take_from(folder: &Path) -> Vec<Self> {
        // A server on the real clock may be writing one just now.
        let is_whole = |path: &std::path::PathBuf| path.extension().is_none_or(|ending| ending != "tmp");
        let read = |path: std::path::PathBuf| {
            let raw = std::fs::read(&path).unwrap();
            std::fs::remove_file(path).unwrap();
            let message = MessageParser::new().parse(&raw).unwrap();
            Self {
                to: message.to().unwrap().first().unwrap().address().unwrap().into(),
                subject: message.subject().unwrap().into(),
                text: message.body_text(0).unwrap().replace("\r\n", "\n"),
                html: message.body_html(0).unwrap().into(),
                raw: raw.clone(),
            }
        };
        let mut letters: Vec<_> = std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
            .filter(is_whole)
            .map(read)
            .collect();
        letters.sort_by_key(|letter| (letter.to.clone(), letter.header("Message-ID")));
        letters
    }

    pub fn envelope(&self) -> String {
        format!("{}: {}", self.to, self.subject)
    }

    pub fn header(&self, name: &str) -> String {
        MessageParser::new().parse(&self.raw).unwrap().header_raw(name).unwrap_or_default().trim().to_owned()
    }

    /// The link whose address contains `part`. The text and the HTML must both have it.
    pub fn link(&self, part: &str) -> String {
        let link = self.text.split_whitespace().find(|word| word.starts_with("http") && word.contains(part));
        let link = link.unwrap_or_else(|| panic!("no {part} link in {}", self.text));
        assert!(self.html.contains(link));
        link.to_owned()
    }
}
