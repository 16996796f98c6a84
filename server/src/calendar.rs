//! Calendar feeds, as RFC 5545 has them. Times are in UTC, which every reader gets right.

use crate::clock::Time;

pub const CONTENT_TYPE: &str = "text/calendar; charset=utf-8";

pub struct Event {
    pub uid: String,
    pub title: String,
    pub description: String,
    pub url: String,
    pub starts_at: Time,
    pub ends_at: Time,
    pub updated_at: Time,
}

pub fn write(name: &str, events: &[Event]) -> String {
    let stamp = |time: Time| time.timestamp().strftime("%Y%m%dT%H%M%SZ").to_string();
    let mut lines = vec![
        "BEGIN:VCALENDAR".into(),
        "VERSION:2.0".into(),
        "PRODID:-//Belfry//Belfry//EN".into(),
        format!("X-WR-CALNAME:{}", escape(name)),
        "REFRESH-INTERVAL;VALUE=DURATION:PT1H".into(),
    ];
    for event in events {
        lines.extend([
            "BEGIN:VEVENT".into(),
            format!("UID:{}", event.uid),
            format!("DTSTAMP:{}", stamp(event.updated_at)),
            format!("DTSTART:{}", stamp(event.starts_at)),
            format!("DTEND:{}", stamp(event.ends_at)),
            format!("SUMMARY:{}", escape(&event.title)),
            format!("DESCRIPTION:{}", escape(&event.description)),
            format!("URL:{}", event.url),
            "TRANSP:TRANSPARENT".into(),
            "END:VEVENT".into(),
        ]);
    }
    lines.push("END:VCALENDAR".into());
    lines.iter().map(|line| fold(line)).collect()
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace(';', "\\;").replace(',', "\\,").replace('\n', "\\n")
}

/// A line holds at most 75 bytes, and is broken between characters.
fn fold(line: &str) -> String {
    let (mut folded, mut width) = (String::new(), 0);
    for c in line.chars() {
        if width + c.len_utf8() > 75 {
            folded.push_str("\r\n ");
            width = 1;
        }
        folded.push(c);
        width += c.len_utf8();
    }
    folded + "\r\n"
}
