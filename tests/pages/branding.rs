//! Logos, colours and CSS, and the plans that include them.

use super::support::*;
use crate::harness::*;

async fn path(owner: &Client, action: &str) -> String {
    format!("/pages/{}/{action}", owner.list("/pages").await[0].id())
}

#[tokio::test]
async fn custom_css_cannot_leave_its_element() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    for css in ["</style><x-a>", "</STYLE ><x-a>", "<\u{ffff}/style><x-a>", "<!--stale--><x-a>"] {
        let patch = json!({ "custom_css": css });
        let preview = ana.post(&path(&ana, "preview").await, patch.clone()).await.is(200);
        ana.patch(&path(&ana, "branding").await, patch).await.is(200);
        for html in [world.visitor().html("/p/ana").await, preview.text("html").into()] {
            let html = html.to_lowercase();
            assert!(html.contains("<x-a></style>"), "{css}");
            assert_eq!(
                (html.matches("</style").count(), html.matches("<!--stale-->").count()),
                (2, 1),
                "{css}"
            );
        }
    }
}

#[tokio::test]
async fn an_image_is_served_as_what_it_is_and_in_a_sandbox() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let (path, png) = (path(&ana, "branding").await, include_bytes!("../../icons/32x32.png"));
    ana.patch(&path, json!({ "logo": data_url(png), "favicon": data_url(SVG) })).await.is(200);
    assert_eq!(visitor.open("/p/ana/assets/logo").await.bytes, png);
    assert!(visitor.html("/p/ana").await.contains("og:image"));
    let svg = visitor.open("/p/ana/assets/favicon").await;
    assert_eq!(svg.header("content-type"), "image/svg+xml");
    assert!(svg.header("content-security-policy").ends_with("; sandbox"));

    for (field, value) in [
        ("logo", data_url("<html><script>alert(1)</script></html>")),
        ("logo", "/logo.png".into()),
        ("favicon", data_url([&png[..], &[0; 64 << 10]].concat())),
        ("accent_color", "red;}".into()),
        ("custom_css", "a".repeat((100 << 10) + 1)),
    ] {
        ana.patch(&path, json!({ field: value })).await.blames(field);
    }
    ana.patch(&path, json!({ "logo": null })).await.is(200);
    visitor.open("/p/ana/assets/logo").await.is(404);
}

#[tokio::test]
async fn a_preview_stores_nothing_and_loads_nothing() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let patch = json!({ "header_color": "#123456", "logo": data_url(SVG) });
    let preview = ana.post(&path(&ana, "preview").await, patch).await.is(200);
    let html = preview.text("html");
    assert!(html.contains("--header:#123456") && html.contains("src=\"data:image/svg+xml;base64,"));
    assert!(html.contains("content=\"default-src 'none';") && !html.contains("<script"));
    assert!(!world.visitor().html("/p/ana").await.contains("#123456"));
}

#[tokio::test]
async fn a_downgrade_hides_branding_and_the_sla_badge_and_an_upgrade_brings_them_back() {
    let mut hosted = Hosted::new().await;
    let (ana, visitor) = (hosted.verified("ana").await, hosted.visitor());
    let path = path(&ana, "branding").await;
    let branding = json!({ "logo": data_url(SVG), "header_color": "#123456" });
    let shown = async || {
        let is_served = async |view| visitor.open(view).await.status == 200;
        [
            visitor.html("/p/ana").await.contains("#123456"),
            is_served("/p/ana/assets/logo").await,
            is_served("/p/ana/sla.svg").await,
        ]
    };
    ana.patch(&path, branding.clone()).await.exceeds("branding", "pro");
    hosted.subscribe(&ana, "pro_monthly").await;
    ana.patch(&path, branding).await.is(200);
    assert_eq!(shown().await, [true; 3]);
    ana.patch(path.trim_end_matches("/branding"), json!({ "members_only": true }))
        .await
        .exceeds("password_pages", "team");

    downgrade(&ana).await;
    assert_eq!(shown().await, [false; 3]);
    assert_eq!(ana.read(&path).await["header_color"], "#123456");
    hosted.subscribe(&ana, "pro_monthly").await;
    assert_eq!(shown().await, [true; 3]);
}
