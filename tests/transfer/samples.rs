//! Other people's real files. `.ci/run` runs this when it has them. They name real hosts, so no check is ever run.

use std::path::Path;

use super::{Shell, changes, notes};
use crate::harness::*;

/// The names of what a file lists, found without Belfry's own readers.
async fn items_in(path: &Path) -> (&'static str, Vec<String>) {
    if path.extension().unwrap() == "db" {
        let names = "SELECT name FROM monitor UNION ALL SELECT title FROM status_page";
        return (
            "kuma",
            Database { url: format!("sqlite:{}?immutable=1", path.display()) }.texts(names).await,
        );
    }
    let text = std::fs::read_to_string(path).unwrap();
    let Ok(json) = serde_json::from_str::<Value>(&text) else {
        return (
            "gatus",
            text.lines()
                .filter_map(|line| line.strip_prefix("  - name: "))
                .map(|name| name.trim().into())
                .collect(),
        );
    };
    let lists = ["monitorList", "components", "incidents", "scheduled_maintenances"]
        .map(|key| json[key].as_array().cloned().unwrap_or_default());
    let all = lists.concat().into_iter().chain([json["incident"].clone(), json["page"].clone()]);
    (
        if json["page"].is_null() { "kuma" } else { "statuspage" },
        all.filter_map(|each| Some(each["name"].as_str()?.trim().into())).collect(),
    )
}

#[tokio::test]
#[ignore = "needs other systems' files in the folders that IMPORT_SAMPLES names"]
async fn every_item_of_every_file_is_imported_or_in_the_report() {
    let world = World::new().await;
    let folders = std::env::var_os("IMPORT_SAMPLES").unwrap();
    let mut paths = Vec::from_iter(
        std::env::split_paths(&folders)
            .flat_map(|folder| std::fs::read_dir(folder).unwrap())
            .map(|entry| entry.unwrap().path()),
    );
    paths.retain(|path| {
        ["yaml", "json", "db"].iter().any(|ending| path.extension().unwrap_or_default() == *ending)
    });
    assert!(!paths.is_empty());
    for (index, path) in paths.iter().enumerate() {
        let owner = world.owner(&format!("owner{index}")).await;
        let shell = Shell::of(&owner).await;
        let name = path.file_name().unwrap().to_str().unwrap();
        shell.write(name, std::fs::read(path).unwrap());
        let (source, items) = items_in(&shell.folder.path().join(name)).await;
        let applied = shell.run(&format!("import {source} {name} --json")).await.json();
        let mut present = Vec::new();
        for (collection, field) in
            [("services", "name"), ("pages", "title"), ("incidents", "title"), ("maintenances", "title")]
        {
            present.extend(
                owner
                    .list(&format!("/{collection}?limit=500"))
                    .await
                    .iter()
                    .map(|each| each.text(field).to_owned()),
            );
        }
        let reported = Vec::from_iter(items.iter().filter(|item| !present.contains(item)));
        println!("{name}: {} items, of which only in the report: {reported:?}", items.len());
        assert!(
            !items.is_empty() && reported.iter().all(|item| !notes(&applied, item).is_empty()),
            "{applied}"
        );
        assert!(owner.list("/monitors?limit=500").await.iter().all(|monitor| monitor["status"] == "paused"));
        assert_eq!(changes(&shell.run(&format!("import {source} {name} --json")).await.json()), [""; 0]);
    }
}
