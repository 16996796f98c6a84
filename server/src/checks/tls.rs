//! The certificate check: a TLS handshake, at once or after a protocol's STARTTLS.

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
};

use super::{Check, checker::Run};
use crate::{
    egress::{Failure, Policy},
    prelude::*,
    text,
};

const DIALOGUE_LIMIT: u64 = 16 << 10;
/// PostgreSQL's SSLRequest: its length, and the number 80877103.
const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];

text_enum! {
    pub enum StartTls {
        Smtp = "smtp",
        Imap = "imap",
        Pop3 = "pop3",
        Ftp = "ftp",
        Postgres = "postgres",
    }
}

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    let usual = match check.starttls {
        None => 443,
        Some(StartTls::Smtp) => 587,
        Some(StartTls::Imap) => 143,
        Some(StartTls::Pop3) => 110,
        Some(StartTls::Ftp) => 21,
        Some(StartTls::Postgres) => 5432,
    };
    check.vet_endpoint(policy, Some(usual))
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let mut stream = run.connect(&check.host, run.port()).await?;
    if let Some(protocol) = check.starttls {
        run.overdue = "The server did not agree to start TLS".into();
        negotiate(&mut stream, protocol).await?;
    }
    run.secure(stream, &check.host, run.trust()?, &[]).await.map(drop)
}

async fn negotiate(stream: &mut TcpStream, protocol: StartTls) -> Result<(), Failure> {
    // What to say, and how the last line of the answer must start.
    let dialogue: &[(&str, &str)] = match protocol {
        StartTls::Smtp => &[("", "220"), ("EHLO [127.0.0.1]\r\n", "250"), ("STARTTLS\r\n", "220")],
        StartTls::Imap => &[("", "* OK"), ("a STARTTLS\r\n", "a OK")],
        StartTls::Pop3 => &[("", "+OK"), ("STLS\r\n", "+OK")],
        StartTls::Ftp => &[("", "220"), ("AUTH TLS\r\n", "234")],
        StartTls::Postgres => {
            stream.write_all(&SSL_REQUEST).await?;
            let is_agreed = stream.read_u8().await? == b'S';
            return if is_agreed {
                Ok(())
            } else {
                Err(Failure::Theirs("The server does not offer TLS".into()))
            };
        }
    };
    let (reader, mut writer) = stream.split();
    let mut reader = BufReader::new(reader.take(DIALOGUE_LIMIT));
    for (command, success) in dialogue {
        writer.write_all(command.as_bytes()).await?;
        let mut is_continued = false;
        let answer = loop {
            let mut line = Vec::new();
            if reader.read_until(b'\n', &mut line).await? == 0 {
                return Err(Failure::Theirs("The connection closed before TLS was started".into()));
            }
            is_continued = match (protocol, &line[..]) {
                (StartTls::Imap, line) => !command.is_empty() && line.starts_with(b"* "),
                (_, [b'0'..=b'9', _, _, mark, ..]) => *mark == b'-',
                // FTP's lines between the first and the last need no code.
                _ => is_continued,
            };
            if !is_continued {
                break String::from_utf8_lossy(&line).trim().to_owned();
            }
        };
        if !answer.starts_with(success) {
            let answer = text::excerpt(&answer, 200);
            return Err(Failure::Theirs(format!("The server does not start TLS. It says: {answer}")));
        }
    }
    Ok(())
}
