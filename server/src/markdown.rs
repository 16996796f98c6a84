//! Tenants' Markdown. Only what this file lets through becomes markup: HTML stays text, an image
//! becomes a link, and a link leads to the web or to a mail address.

use pulldown_cmark::{
    Alignment, CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd, TextMergeStream,
    html,
};

fn parse(text: &str) -> impl Iterator<Item = Event<'_>> {
    TextMergeStream::new(Parser::new_ext(text, Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TABLES))
}

fn is_safe(address: &str) -> bool {
    url::Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "http" | "https" | "mailto"))
}

fn link(link_type: LinkType, address: String) -> Event<'static> {
    Event::Start(Tag::Link { link_type, dest_url: address.into(), title: "".into(), id: "".into() })
}

pub fn to_html(text: &str) -> String {
    let mut events = Vec::new();
    // For each link or image that is open, whether it is kept.
    let mut links: Vec<bool> = Vec::new();
    let mut is_code = false;
    for event in parse(text) {
        match event {
            Event::Start(Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. }) => {
                let is_kept = !links.contains(&true) && (link_type == LinkType::Email || is_safe(&dest_url));
                events.extend(is_kept.then(|| link(link_type, dest_url.into_string())));
                links.push(is_kept);
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                events.extend((links.pop() == Some(true)).then_some(Event::End(TagEnd::Link)));
            }
            // Whatever level the author chose, it sits under the page's own headings.
            Event::Start(Tag::Heading { .. }) => events.push(Event::Start(Tag::Heading {
                level: HeadingLevel::H3,
                id: None,
                classes: Vec::new(),
                attrs: Vec::new(),
            })),
            Event::End(TagEnd::Heading(_)) => events.push(Event::End(TagEnd::Heading(HeadingLevel::H3))),
            // Alignment and languages would become styles and classes.
            Event::Start(Tag::Table(columns)) => {
                events.push(Event::Start(Tag::Table(vec![Alignment::None; columns.len()])))
            }
            Event::Start(Tag::CodeBlock(_)) => {
                is_code = true;
                events.push(Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)));
            }
            Event::End(TagEnd::CodeBlock) => {
                is_code = false;
                events.push(event);
            }
            Event::Start(Tag::HtmlBlock) => events.push(Event::Start(Tag::Paragraph)),
            Event::End(TagEnd::HtmlBlock) => events.push(Event::End(TagEnd::Paragraph)),
            Event::Html(markup) | Event::InlineHtml(markup) => events.push(Event::Text(markup)),
            Event::SoftBreak => events.push(Event::HardBreak),
            Event::Text(text) if links.is_empty() && !is_code => link_addresses(&text, &mut events),
            other => events.push(other),
        }
    }
    let mut markup = String::new();
    html::push_html(&mut markup, events.into_iter());
    markup
}

/// As `to_html`, with the inline styles that mail programs need. Text has no `<` left, so only tags match.
pub fn to_mail_html(text: &str) -> String {
    const STYLES: [(&str, &str); 6] = [
        ("h3", "margin:22px 0 0;font-size:16px"),
        ("table", "width:100%;border-collapse:collapse;font-size:14px"),
        ("th", "padding:6px 12px 6px 0;text-align:left"),
        ("td", "padding:6px 12px 6px 0;border-top:1px solid #e1e3e8"),
        ("pre", "padding:10px 12px;border-radius:8px;background:#f0f1f3;white-space:pre-wrap"),
        ("blockquote", "margin:0;padding-left:12px;border-left:3px solid #e1e3e8;color:#5b6170"),
    ];
    STYLES.iter().fold(to_html(text), |html, (tag, style)| {
        html.replace(&format!("<{tag}>"), &format!("<{tag} style=\"{style}\">"))
    })
}

/// People paste addresses bare, and expect them to work.
fn link_addresses(mut text: &str, events: &mut Vec<Event>) {
    let plain = |text: &str| Event::Text(text.to_owned().into());
    while let Some(start) = text.find("http") {
        let (before, rest) = text.split_at(start);
        // Japanese leaves no space around an address.
        let word = rest.split(|c: char| c.is_whitespace() || c >= '\u{2e80}').next().unwrap_or_default();
        let address =
            word.trim_end_matches(['.', ',', ';', ':', '!', '?', ')', '"', '\'', '>', '”', '“', '»']);
        events.push(plain(before));
        if !before.ends_with(|c: char| c.is_ascii_alphanumeric())
            && address.contains("://")
            && is_safe(address)
        {
            events.extend([
                link(LinkType::Autolink, address.into()),
                plain(address),
                Event::End(TagEnd::Link),
            ]);
        } else {
            events.push(plain(address));
        }
        text = &rest[address.len()..];
    }
    events.push(plain(text));
}

/// The words without their marks, for places that show no markup. Links keep their addresses.
pub fn to_plain(text: &str) -> String {
    let (mut plain, mut addresses) = (String::new(), Vec::new());
    for event in parse(text) {
        match event {
            Event::Text(text) | Event::Code(text) | Event::Html(text) | Event::InlineHtml(text) => {
                plain.push_str(&text)
            }
            Event::Start(Tag::Item) => plain.push_str("- "),
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                addresses.push(dest_url)
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                if let Some(address) =
                    addresses.pop().filter(|address| is_safe(address) && !plain.ends_with(&**address))
                {
                    plain.push_str(&format!(" ({address})"));
                }
            }
            Event::End(TagEnd::TableCell) => plain.push('\t'),
            Event::End(TagEnd::Paragraph | TagEnd::Heading(_)) => plain.push_str("\n\n"),
            Event::SoftBreak
            | Event::HardBreak
            | Event::End(TagEnd::CodeBlock | TagEnd::HtmlBlock)
            | Event::End(TagEnd::Item | TagEnd::List(_) | TagEnd::TableHead | TagEnd::TableRow) => {
                plain.push('\n')
            }
            _ => {}
        }
    }
    plain.trim().into()
}

/// Makes a name stand for itself in the middle of a sentence.
pub fn escape(name: &str) -> String {
    ['\\', '*', '[', '`']
        .iter()
        .fold(name.into(), |name: String, mark| name.replace(*mark, &format!("\\{mark}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_that_runs_or_loads_gets_through() {
        for (text, markup) in [
            ("<script>alert(1)</script>", "<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"),
            ("a <img src=x onerror=b>", "<p>a &lt;img src=x onerror=b&gt;</p>"),
            ("[a](javascript:alert(1)) [b](JaVa&#83;cript:c) [c](data:text/html,d)", "<p>a b c</p>"),
            ("<javascript:alert(1)>", "<p>javascript:alert(1)</p>"),
            (
                "![chart](https://example.com/a.png)",
                r#"<p><a href="https://example.com/a.png">chart</a></p>"#,
            ),
            ("```\"onload=a\nb\n```", "<pre><code>b\n</code></pre>"),
            (
                r#"https://example.com/"onclick=a"#,
                r#"<p><a href="https://example.com/%22onclick=a">https://example.com/"onclick=a</a></p>"#,
            ),
        ] {
            assert_eq!(to_html(text).trim(), markup);
        }
        assert_eq!(to_mail_html("> <td>").matches("style=").count(), 1);
        assert!(!to_html("|a|\n|-:|\n|b|").contains("style"));
    }

    #[test]
    fn it_reads_as_people_meant_it() {
        assert_eq!(
            to_html("# Cause\n**/_cluster/health** failed\n(https://example.com/a).").trim(),
            "<h3>Cause</h3>\n<p><strong>/_cluster/health</strong> failed<br />\n(<a href=\"https://example.com/a\">https://example.com/a</a>).</p>"
        );
        assert_eq!(
            to_plain("*See* [this](https://example.com):\n\n- a\n- `b`"),
            "See this (https://example.com):\n\n- a\n- b"
        );
        assert_eq!(
            to_html("詳細はhttps://example.com/aへ。").trim(),
            r#"<p>詳細は<a href="https://example.com/a">https://example.com/a</a>へ。</p>"#
        );
        assert_eq!(to_plain(&escape("a *b* [c](d) `e` \\")), "a *b* [c](d) `e` \\");
    }
}
