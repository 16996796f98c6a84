//! Rebuilds the server when the files that it embeds change.

fn main() {
    println!("cargo::rerun-if-changed=../migrations");
    // A debug build reads the console from disk instead of embedding it.
    if std::env::var("PROFILE").as_deref() == Ok("release") {
        println!("cargo::rerun-if-changed=../ui/dist");
    }
}
