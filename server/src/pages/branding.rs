//! A page's logo, favicon, colours and CSS.

use base64::{Engine, engine::general_purpose::STANDARD};

use super::{Page, colour::Colour};
use crate::{orgs, plans::Feature, prelude::*, text};

const CSS_LIMIT: usize = 100 << 10;

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Branding in "page_branding" of Tenant {
        status_page_id: PageId,
        /// A data URL.
        pub logo: Option<String>,
        pub favicon: Option<String>,
        accent_color: Option<String>,
        header_color: Option<String>,
        custom_css: String,
    }
}

/// Null removes an image or a colour.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BrandingPatch {
    /// A base64 data URL of a PNG, JPEG, GIF, WebP, ICO or SVG image of up to 256 KiB.
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<String>)]
    logo: Option<Option<String>>,
    /// The same, up to 64 KiB.
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<String>)]
    favicon: Option<Option<String>>,
    /// For links and buttons, as `#rrggbb`. It is darkened or lightened as far as legibility needs.
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<String>)]
    accent_color: Option<Option<String>>,
    /// For the band behind the logo.
    #[serde(default, deserialize_with = "crate::http::present")]
    #[schema(value_type = Option<String>)]
    header_color: Option<Option<String>>,
    /// Up to 100 KiB. It can load nothing from other sites.
    custom_css: Option<String>,
}

impl Branding {
    pub fn plain(status_page_id: PageId) -> Self {
        Self {
            status_page_id,
            logo: None,
            favicon: None,
            accent_color: None,
            header_color: None,
            custom_css: String::new(),
        }
    }

    pub async fn of(db: &mut Tenant, page: &Page) -> Result<Self> {
        Ok(db.find(page.id).await?.unwrap_or(Self::plain(page.id)))
    }

    pub fn apply(&mut self, patch: BrandingPatch) -> Result {
        for (field, slot, given, kib) in
            [("logo", &mut self.logo, patch.logo, 256), ("favicon", &mut self.favicon, patch.favicon, 64)]
        {
            if let Some(url) = given {
                *slot = url.map(|url| Image::check(field, &url, kib)).transpose()?;
            }
        }
        for (field, slot, given) in [
            ("accent_color", &mut self.accent_color, patch.accent_color),
            ("header_color", &mut self.header_color, patch.header_color),
        ] {
            if let Some(typed) = given {
                let read = |typed: String| {
                    Colour::parse(&typed)
                        .ok_or_else(|| Error::invalid(field, "Enter a colour such as #4444d0."))
                };
                *slot = typed
                    .filter(|typed| !typed.trim().is_empty())
                    .map(read)
                    .transpose()?
                    .map(|colour| colour.to_string());
            }
        }
        if let Some(css) = patch.custom_css {
            if css.len() > CSS_LIMIT {
                return Err(Error::invalid("custom_css", "Use at most 100 KiB."));
            }
            self.custom_css = text::paragraphs("custom_css", css.trim_start_matches('\u{feff}'), CSS_LIMIT)?;
        }
        Ok(())
    }

    /// What goes into a `<style>` element, which nothing in it can end.
    pub fn styles(&self) -> String {
        let mut css = String::new();
        if let Some(accent) = self.accent_color.as_deref().and_then(Colour::parse) {
            let rule = |ground| {
                let shade = accent.legible_on(ground);
                format!(":root{{--accent:{shade};--on-accent:{}}}", shade.ink())
            };
            css += &format!(
                "{}@media (prefers-color-scheme:dark){{{}}}",
                rule(Colour::LIGHT_GROUND),
                rule(Colour::DARK_GROUND)
            );
        }
        if let Some(band) = self.header_color.as_deref().and_then(Colour::parse) {
            css += &format!(":root{{--header:{band};--on-header:{};--header-gap:28px}}", band.ink());
        }
        css + &self.custom_css.replace("</", "<\\/").replace("<!", "<\\!")
    }
}

pub async fn update(change: &mut Change, id: PageId, patch: BrandingPatch) -> Result<Branding> {
    let page: Page = change.get(id).await?;
    let mut branding = Branding::of(change, &page).await?;
    branding.apply(patch)?;
    if branding.values() != Branding::plain(id).values() {
        change.plan().feature(Feature::Branding)?;
    }
    change.put(&branding).await?;
    let organization = orgs::current(change).await?;
    let view = page.view(&change.app, &organization);
    change.changed("branded", &view).await?;
    Ok(branding)
}

pub struct Image {
    pub content_type: &'static str,
    pub bytes: Vec<u8>,
}

impl Image {
    /// Its type comes from its bytes, whatever the URL claims.
    pub fn read(data_url: &str) -> Option<Self> {
        let bytes = STANDARD.decode(data_url.trim().strip_prefix("data:")?.split_once(";base64,")?.1).ok()?;
        let content_type = match &bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => "image/png",
            [0xff, 0xd8, 0xff, ..] => "image/jpeg",
            [b'G', b'I', b'F', b'8', ..] => "image/gif",
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "image/webp",
            [0, 0, 1, 0, ..] => "image/x-icon",
            _ if text::decode_file(&bytes)?.trim_end().ends_with("</svg>") => "image/svg+xml",
            _ => return None,
        };
        Some(Self { content_type, bytes })
    }

    fn check(field: &str, data_url: &str, kib: usize) -> Result<String> {
        let image = Self::read(data_url).ok_or_else(|| {
            Error::invalid(field, "Use a PNG, JPEG, GIF, WebP, ICO or SVG image, as a base64 data URL.")
        })?;
        if image.bytes.len() > kib << 10 {
            return Err(Error::invalid(field, format!("Use an image of at most {kib} KiB.")));
        }
        Ok(format!("data:{};base64,{}", image.content_type, STANDARD.encode(image.bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_branding() {
        let examples = ["#4444d0", "#abc", "a{color:red}</style><!--", "data:image/png;base64,iVBORw0KGgo="];
        crate::fuzz::text(&examples, |input| {
            let _ = Image::check("logo", input, 1);
            let plain = Branding::plain(PageId::generate());
            let branding = Branding { accent_color: Some(input.into()), custom_css: input.into(), ..plain };
            assert!(!branding.styles().contains("</"));
        });
    }
}
